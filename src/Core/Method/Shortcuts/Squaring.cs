using System.Numerics;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Step 3 from A·A* itself. That halves the work on dense blocks and spares sparse ones nearly all of it. The error
/// is ε·κ² where the paper's is ε·κ, and refinement removes it at the price of more passes.
/// </summary>
internal static class Squaring
{
    /// <summary>With ε·κ² up to this, a step of refinement gains nearly three digits, and six reach the last.</summary>
    private const double LargestError = 2e-3;

    /// <summary>Rows within 2^±this can be multiplied by one another without overflow or underflow.</summary>
    private const int LargestExponent = 400;

    public static bool IsSafe(Preconditioner p, int threads)
    {
        if (p.Rank == 0 || p.Exponents.Any(exponent => Math.Abs(exponent) >= LargestExponent))
            return false;
        double kappa = NormEstimate.OfMatrix(p.R, v: null, units: null, threads).Condition;
        return Scalar.Epsilon * Math.Pow(kappa, 2) <= LargestError;
    }

    /// <summary>X = R⁻*·(R⁻*·M)*, where M is A·A* + λ for the equilibrated rows in pivot order.</summary>
    public static MatrixView<T> Gram<T>(WideMatrix a, Preconditioner p)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Gram);
        GramRound round = new(p.R.Field) { Rows = p.IndependentRows() };
        MatrixView<T> x = round.Square<T>(a.Run(round, a.Temporaries));
        Complete(x, a.ShortSide, p);
        Triangular.Solve(p.R.As<T>(), Op.Adjoint, x, a.Threads);
        TakeAdjoint(x);
        Triangular.Solve(p.R.As<T>(), Op.Adjoint, x, a.Threads);
        return x;
    }

    /// <summary>From the upper triangle of A·A* to all of M.</summary>
    private static void Complete<T>(MatrixView<T> x, ShortSide side, Preconditioner p)
        where T : unmanaged, INumberBase<T>
    {
        double[] multipliers = [.. p.Pivots.Select(p.Multiplier)];
        for (int j = 0; j < x.Columns; j++)
        {
            x[j, j] += Scalar.From<T>(side.Ridge[p.Pivots[j]].High);
            for (int i = 0; i <= j; i++)
            {
                x[i, j] = Scalar.Scale(x[i, j], multipliers[i] * multipliers[j]);
                x[j, i] = Scalar.Conjugate(x[i, j]);
            }
        }
    }

    private static void TakeAdjoint<T>(MatrixView<T> x)
        where T : unmanaged, INumberBase<T>
    {
        for (int j = 0; j < x.Columns; j++)
        {
            for (int i = 0; i <= j; i++)
                (x[i, j], x[j, i]) = (Scalar.Conjugate(x[j, i]), Scalar.Conjugate(x[i, j]));
        }
    }
}
