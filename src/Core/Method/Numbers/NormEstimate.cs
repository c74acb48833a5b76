using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Estimates of the 2-norms of a matrix and of its pseudoinverse.</summary>
internal readonly record struct Extremes(double Norm, double InverseNorm)
{
    public double Condition => Math.Min(Norm * InverseNorm, double.MaxValue);
}

/// <summary>The 2-norm of a product of triangles and a diagonal, from below, by the power method.</summary>
internal static class NormEstimate
{
    /// <summary>The norms of A serve error estimates, which need only their order of magnitude.</summary>
    private const int RoughSteps = 4;

    /// <summary>A well conditioned triangle has its singular values close together, which slows the method.</summary>
    private const int CloserSteps = 8;

    /// <summary>
    /// Of diag(1/units)·R*·V⁻*, which has the singular values of the independent rows of A in those units.
    /// Without V they are those of the sketch.
    /// </summary>
    public static Extremes OfMatrix(Triangle r, Triangle? v, double[]? units, int threads)
    {
        List<Term> matrix = [new(r, Op.Adjoint, IsInverse: false)];
        List<Term> inverse = [new(r, Op.None, IsInverse: true)];
        if (v is { } triangle)
        {
            matrix.Add(new(triangle, Op.Adjoint, IsInverse: true));
            inverse.Add(new(triangle, Op.None, IsInverse: false));
        }

        double[]? reciprocals = units?.Select(unit => 1 / unit).ToArray();
        return new(Of(reciprocals, matrix, RoughSteps, threads), Of(units, inverse, RoughSteps, threads));
    }

    public static double Condition(Triangle triangle, int threads)
    {
        double norm = Of(null, [new(triangle, Op.None, IsInverse: false)], CloserSteps, threads);
        double inverseNorm = Of(null, [new(triangle, Op.None, IsInverse: true)], CloserSteps, threads);
        return Math.Max(1, norm * inverseNorm);
    }

    /// <summary>‖M‖ for M = diag·T₁·T₂·…; each step multiplies a unit vector by M and then by M*.</summary>
    private static double Of(double[]? diagonal, List<Term> product, int steps, int threads)
    {
        MatrixView<double> x = MatrixView.Allocate<double>(product[0].Matrix.RealRows, 1);
        PositionalRandom.Stream(0, 1).Fill(x.Column(0), 0, 1, gaussian: false);
        Norms.Normalise(x.Column(0));
        double norm = 0;
        for (int step = 0; step < steps; step++)
        {
            for (int i = product.Count - 1; i >= 0; i--)
                product[i].Apply(x, threads);
            Scale(x.Column(0), diagonal);
            Norms.Normalise(x.Column(0));

            Scale(x.Column(0), diagonal);
            foreach (Term term in product)
                term.Adjoint().Apply(x, threads);
            norm = Norms.Normalise(x.Column(0));
        }

        return norm;
    }

    private static void Scale(Span<double> x, double[]? diagonal)
    {
        if (diagonal is null)
            return;
        for (int i = 0; i < x.Length; i++)
            x[i] *= diagonal[i];
    }

    private readonly record struct Term(Triangle Matrix, Op Op, bool IsInverse)
    {
        public Term Adjoint() => this with { Op = Op == Op.None ? Op.Adjoint : Op.None };

        public void Apply(MatrixView<double> x, int threads)
        {
            if (IsInverse)
                Matrix.Solve(Op, x, threads);
            else
                Matrix.Multiply(Op, x, threads);
        }
    }
}
