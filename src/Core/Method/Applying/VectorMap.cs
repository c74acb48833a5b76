using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// How a job's vectors become the method's. With a real A, a complex vector is two real ones. A matrix whose rows are the long side
/// is held as its plain transpose, without a copy; conjugating the vectors on the way in and out makes up for that.
/// </summary>
internal readonly struct VectorMap(JobPlan plan)
{
    private readonly int _matrixParts = (int)plan.Matrix.Field;
    private readonly bool _conjugates = plan.LongAxis == Axis.Rows;

    /// <summary>Doubles in one entry of a result.</summary>
    public int Parts { get; } = (int)plan.Result!.Field;

    /// <summary>The method's vectors for each of the job's.</summary>
    public int Split => Parts / _matrixParts;

    public double Sign(int part) => part == 1 && _conjugates ? -1 : 1;

    /// <summary>The entry of A's short side that a real row belongs to.</summary>
    public int Entry(int row) => row / _matrixParts;

    /// <summary>One number of the method's vector from the job's, which may be a single one that serves for all.</summary>
    public double Read(DenseView source, int row, int vector)
    {
        int part = Part(row, vector);
        return part < (int)source.Field ? Sign(part) * source.Values[source.Offset(source.Rows == 1 ? 0 : vector / Split, Entry(row)) + part] : 0;
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    public void Write(DenseView target, int row, int vector, double value) =>
        target.Values[target.Offset(vector / Split, Entry(row)) + Part(row, vector)] = (Sign(Part(row, vector)) * value) + 0.0;

    /// <summary>Throws for the first value of a short input that is not finite.</summary>
    public static void CheckFinite(DenseView source, OperandPlan operand)
    {
        for (long v = 0; v < source.Rows; v++)
        {
            for (long i = 0; i < source.Columns; i++)
            {
                System.Numerics.Complex value = source[v, i];
                if (!double.IsFinite(value.Real) || !double.IsFinite(value.Imaginary))
                    throw Rounds.BadValue(operand.Role, operand.Axis, (v, i, double.IsFinite(value.Real) ? value.Imaginary : value.Real));
            }
        }
    }

    private int Part(int row, int vector) => _matrixParts == 2 ? row % 2 : vector % Split;
}
