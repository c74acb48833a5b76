using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// f = Y·e, in place. On the way it finds √(e*·Y·e), which is the image norm ‖A*·h‖ of the h that follows: the
/// effect of h on a projection, and the norm in which refinement contracts.
/// </summary>
internal abstract class Step4MultiplyByY(int count)
{
    /// <summary>The error, in the image norm, that each vector may be left with. Zero asks for the best.</summary>
    public double[] Tolerances { get; } = new double[count];

    /// <summary>Of each vector in the last run.</summary>
    public double[] ImageNorms { get; } = new double[count];

    /// <summary>The relative error, in the image norm, to expect of the last solve.</summary>
    public abstract double Contraction { get; }

    /// <summary>cond(P⁻¹A), as far as it is known.</summary>
    public abstract double PreconditionedCondition { get; }

    public abstract MatrixView<double> Run(MatrixView<double> e);
}

/// <summary>The paper's way, with Y = V·V* at hand.</summary>
internal sealed class StoredY(Factor factor, InverseGram y, int count, int threads) : Step4MultiplyByY(count)
{
    public override double Contraction => factor.Contraction;

    public override double PreconditionedCondition => factor.PreconditionedCondition;

    public override MatrixView<double> Run(MatrixView<double> e)
    {
        y.V.Multiply(Op.Adjoint, e, threads);
        for (int v = 0; v < e.Columns; v++)
            ImageNorms[v] = Norms.Two(e.Column(v));
        y.V.Multiply(Op.None, e, threads);
        return e;
    }
}
