using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// How a job's vectors become the method's, and its results the job's again.
/// With a real A, a complex vector is two real ones.
/// A matrix whose rows are the long side is held as its plain transpose, without a copy; conjugating the vectors on
/// the way in and out makes up for that.
/// A vector far from 1 is multiplied by a power of two, so that its squares neither overflow nor underflow.
/// </summary>
/// <param name="plan">The job.</param>
/// <param name="jobCount">How many of its vectors go through the method.</param>
internal sealed class JobVectors(JobPlan plan, int jobCount)
{
    private readonly int _matrixComponents = (int)plan.Matrix.Field;
    private readonly int _components = (int)plan.Result!.Field;
    private readonly bool _conjugates = plan.LongAxis == Axis.Rows;

    /// <summary>The power of two for each of the job's vectors.</summary>
    public int[] Exponents { get; } = new int[jobCount];

    /// <summary>The method's vectors for each of the job's.</summary>
    public int Split => _components / _matrixComponents;

    /// <summary>The method's vectors.</summary>
    public int Count => jobCount * Split;

    /// <summary>What a pass needs to read the long vectors; none if the job has none.</summary>
    public ProductTerms ReadTerms => plan.LongVectors is null ? ProductTerms.None : ProductTerms.Vectors | LayoutTerms;

    /// <summary>What a pass needs to find its way in the long vectors and the long output.</summary>
    public ProductTerms LayoutTerms => _components == 2 ? ProductTerms.SplitVectors : ProductTerms.None;

    /// <summary>The method's vector is the job's times 2 to this power.</summary>
    public int Exponent(int vector) => Exponents[vector / Split];

    /// <summary>The row of A that a real row belongs to.</summary>
    public int RowOf(int realRow) => realRow / _matrixComponents;

    /// <summary>What the blocks multiply one of their real vectors by as they read it.</summary>
    public double LoadMultiplier(int realVector) =>
        Math.ScaleB(Sign(realVector % _components), Exponents[realVector / _components]);

    /// <summary>The same as they write it.</summary>
    public double StoreMultiplier(int realVector) =>
        Math.ScaleB(Sign(realVector % _components), -Exponents[realVector / _components]);

    /// <summary>One number of a short input, without its power of two. A single input serves for all vectors.</summary>
    public double Read(DenseView source, int realRow, int vector)
    {
        int component = Component(realRow, vector);
        if (component >= (int)source.Field)
            return 0;
        long jobVector = source.Rows == 1 ? 0 : vector / Split;
        return Sign(component) * source.Values[source.Offset(jobVector, RowOf(realRow)) + component];
    }

    /// <summary>One number of a short result. Adding zero turns −0 into 0.</summary>
    public void Write(DenseView target, int realRow, int vector, double value)
    {
        int component = Component(realRow, vector);
        target.Values[target.Offset(vector / Split, RowOf(realRow)) + component] = (Sign(component) * value) + 0.0;
    }

    private double Sign(int component) => component == 1 && _conjugates ? -1 : 1;

    private int Component(int realRow, int vector) => _matrixComponents == 2 ? realRow % 2 : vector % Split;
}
