using System.Numerics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Step 3: the upper triangle of X = P⁻¹·(A·A* + λ)·P⁻*.</summary>
internal static class GramMatrix
{
    /// <summary>From the inside out, with Z = R⁻¹: W = A*·Π*·Z comes first, so the condition number is never squared.</summary>
    public static MatrixView<T> Form<T>(Rounds rounds, ShortSide side, Preconditioner p, MatrixView<T> z)
        where T : unmanaged, INumberBase<T>
    {
        int rank = p.Rank;
        if (rounds.Plan.Matrix.Kind == MatrixKind.Dense)
        {
            MatrixView<T> x = Run<T>(rounds, DenseRound(RoundKind.Gram, p, Triangle.Reals(z)), rank);
            if (side.HasRidge)
                Syrk.AddUpper(Triangle.Numbers<T>(ScaleRows(Triangle.Reals(z), p, row => Math.ScaleB(Math.Sqrt(side.Ridge[row].High), p.Exponents[row]))), Op.Adjoint, x, rounds.Threads);
            return x;
        }

        // X = P⁻¹·(A·W). The solve magnifies rounding below the diagonal, which is why only the upper triangle is used.
        MatrixView<double> h = MatrixView.Allocate<double>(rounds.RealRows, rank), result = MatrixView.Allocate<double>(p.R.RealRows, rank);
        p.Spread(Triangle.Reals(z), h);
        Products products = new(rounds, side, p.Exponents, rank) { Broadcasts = true };
        products.Run(RoundParts.Adjoint | RoundParts.Forward, h);
        products.Gradient(h, default, null, h);
        p.Solve(h, result, rounds.Threads);
        return Triangle.Numbers<T>(result);
    }

    /// <summary>From A·A* itself. The error is ε·κ², so see <see cref="Strategy"/> for when that will do.</summary>
    public static MatrixView<T> FromSquare<T>(Rounds rounds, ShortSide side, Preconditioner p)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> x = Run<T>(rounds, DenseRound(RoundKind.Gram, p, null), p.Rank);
        double[] scales = [.. p.Pivots.Select(row => Math.ScaleB(1, p.Exponents[row]))];
        for (int j = 0; j < p.Rank; j++)
        {
            x[j, j] += Scalar.From<T>(side.Ridge[p.Pivots[j]].High);
            for (int i = 0; i <= j; i++)
            {
                x[i, j] = Scalar.Scale(x[i, j], scales[i] * scales[j]);
                x[j, i] = Scalar.Conjugate(x[i, j]);
            }
        }

        Triangular.Solve(p.R.As<T>(), Op.Adjoint, x, rounds.Threads);
        for (int j = 0; j < p.Rank; j++)
        {
            for (int i = 0; i <= j; i++)
                (x[i, j], x[j, i]) = (Scalar.Conjugate(x[j, i]), Scalar.Conjugate(x[i, j]));
        }

        Triangular.Solve(p.R.As<T>(), Op.Adjoint, x, rounds.Threads);
        return x;
    }

    /// <summary>A round in which dense blocks form W = A*·E·Π*·Z; without Z, they take A* itself.</summary>
    public static Round DenseRound(RoundKind kind, Preconditioner p, MatrixView<double>? z) => new()
    {
        Kind = kind,
        Operand = LongArray.Copy<double>([.. p.Pivots.Take(p.Rank).Select(row => (double)row)]),
        Broadcast = z is { } triangle ? new(Guid.NewGuid(), ScaleRows(triangle, p, row => Math.ScaleB(1, p.Exponents[row])).Values) : null,
        PartialLength = kind == RoundKind.Gram ? VectorGroup.Pad((long)p.R.RealRows * p.Rank) : 0,
        Output = kind == RoundKind.Gram ? LongOutput.None : LongOutput.Squares,
    };

    private static MatrixView<T> Run<T>(Rounds rounds, Round round, int rank)
        where T : unmanaged => new(rounds.Run(round).Cast<T>(), rank, rank, rank);

    private static MatrixView<double> ScaleRows(MatrixView<double> z, Preconditioner p, Func<int, double> factorOfRow)
    {
        MatrixView<double> scaled = z.Clone();
        double[] factors = [.. Enumerable.Range(0, z.Rows).Select(i => factorOfRow(p.Pivots[i / (int)p.R.Field]))];
        for (int j = 0; j < z.Columns; j++)
        {
            Span<double> column = scaled.Column(j);
            for (int i = 0; i < column.Length; i++)
                column[i] *= factors[i];
        }

        return scaled;
    }
}
