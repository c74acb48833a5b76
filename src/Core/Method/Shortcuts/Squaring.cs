using System.Numerics;
using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// A·A* and its Cholesky factor in place of steps 3 and 4. That halves the work on dense blocks and spares sparse ones
/// nearly all of it. The error is ε·κ² where the paper's is ε·κ, and refinement removes it at the price of more passes.
/// </summary>
internal static class Squaring
{
    /// <summary>With ε·κ² up to this, a step of refinement gains nearly three digits, and six reach the last.</summary>
    private const double LargestError = 2e-3;

    /// <summary>Rows within 2^±this can be multiplied by one another without overflow or underflow.</summary>
    private const int LargestExponent = 400;

    /// <summary>A sample's κ may be this far below A's.</summary>
    private const double SampleSlack = 2;

    /// <param name="p">The preconditioner.</param>
    /// <param name="kappa">Of its triangle.</param>
    public static bool IsSafe(Preconditioner p, double kappa) =>
        p.Rank > 0
        && p.Exponents.All(exponent => Math.Abs(exponent) < LargestExponent)
        && IsSmall(kappa);

    /// <summary>By the norms of A itself, after a sample.</summary>
    public static bool WasSafe(Extremes equilibrated) => IsSmall(equilibrated.Condition / SampleSlack);

    /// <summary>The upper triangle of M = A·A* + λ, for the equilibrated rows in pivot order.</summary>
    public static MatrixView<T> Form<T>(WideMatrix a, Preconditioner p, bool followsSample)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Gram);
        MatrixView<T> x = GramRounds.Run<T>(a, p, z: null, followsSample);
        Complete(x, a.ShortSide, p);
        return x;
    }

    /// <summary>Null if M is not positive. It is used up.</summary>
    public static Candidate<T>? Factor<T>(WideMatrix a, RankedQr<T> qr, MatrixView<T> m)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Invert);
        if (Cholesky.Factor(m, a.Threads) < m.Rows)
            return null;
        MatrixView<T> root = MatrixView.Allocate<T>(m.Rows, m.Rows);
        for (int j = 0; j < m.Rows; j++)
            m.Column(j)[..(j + 1)].CopyTo(root.Column(j));
        a.Temporaries.Free(m);

        MatrixView<T> identity = MatrixView.Allocate<T>(root.Rows, root.Rows);
        for (int j = 0; j < root.Rows; j++)
            identity[j, j] = T.One;
        return new(qr, new(Triangle.Of(identity))) { Root = Triangle.Of(root) };
    }

    private static bool IsSmall(double kappa) => Scalar.Epsilon * kappa * kappa <= LargestError;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Complete<T>(MatrixView<T> x, ShortSide side, Preconditioner p)
        where T : unmanaged, INumberBase<T>
    {
        double[] multipliers = [.. p.Pivots.Select(p.Multiplier)];
        for (int j = 0; j < x.Columns; j++)
        {
            Span<T> column = x.Column(j);
            column[j] += Scalar.From<T>(side.Ridge[p.Pivots[j]].High);
            for (int i = 0; i <= j; i++)
                column[i] = Scalar.Scale(column[i], multipliers[i] * multipliers[j]);
        }
    }
}
