using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The 2-norm of a product of triangles and a diagonal, from below, by a few steps of the power method.</summary>
internal static class NormEstimate
{
    /// <summary>‖D·T₁·T₂‖, where each T is a triangle or the inverse of one, optionally adjoint; a missing one is the identity.</summary>
    public static double Of(int steps, int threads, double[]? diagonal, params (Triangle Matrix, Op Op, bool Inverse)[] factors)
    {
        MatrixView<double> x = MatrixView.Allocate<double>(factors[0].Matrix.RealRows, 1);
        PositionalRandom.Stream(0, 1).Fill(x.Column(0), 0, 1, gaussian: false);
        Norms.Normalise(x.Column(0));
        double norm = 0;
        for (int step = 0; step < steps; step++)
        {
            for (int i = factors.Length - 1; i >= 0; i--)
                Apply(factors[i].Matrix, factors[i].Op, factors[i].Inverse);
            Scale();
            Norms.Normalise(x.Column(0));
            Scale();
            foreach ((Triangle matrix, Op op, bool inverse) in factors)
                Apply(matrix, op == Op.None ? Op.Adjoint : Op.None, inverse);
            norm = Norms.Normalise(x.Column(0));
        }

        return norm;

        void Scale()
        {
            for (int i = 0; diagonal is not null && i < x.Rows; i++)
                x[i, 0] *= diagonal[i];
        }

        void Apply(Triangle matrix, Op op, bool inverse)
        {
            if (inverse)
                matrix.Solve(op, x, threads);
            else
                matrix.Multiply(op, x, threads);
        }
    }

    /// <summary>Of diag(1/units)·R*·V⁻*, which has the singular values of the independent rows in those units.</summary>
    public static Extremes OfMatrix(Triangle r, Triangle? v, double[]? units, int threads)
    {
        const int Steps = 4;
        double[]? reciprocals = units?.Select(unit => 1 / unit).ToArray();
        return v is { } y
            ? new(Of(Steps, threads, reciprocals, (r, Op.Adjoint, false), (y, Op.Adjoint, true)), Of(Steps, threads, units, (r, Op.None, true), (y, Op.None, false)))
            : new(Of(Steps, threads, reciprocals, (r, Op.Adjoint, false)), Of(Steps, threads, units, (r, Op.None, true)));
    }

    /// <summary>The condition number of a triangle.</summary>
    public static double Condition(Triangle v, int threads)
    {
        const int Steps = 8;
        return Math.Max(1, Of(Steps, threads, null, (v, Op.None, false)) * Of(Steps, threads, null, (v, Op.None, true)));
    }
}
