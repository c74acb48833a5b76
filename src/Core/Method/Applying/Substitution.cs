using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>How the steps solve with R.</summary>
/// <param name="Threads">For plain precision.</param>
/// <param name="IsAccurate">
/// Whether the sums are kept in double-double, so that each unknown is rounded only once.
/// </param>
internal readonly record struct Substitution(int Threads, bool IsAccurate = false)
{
    /// <summary>With this many entries of A for each of R, accurate sums add a few per cent to a pass.</summary>
    private const int EntriesToSpare = 64;

    /// <summary>Without refinement, the rounding of these solves is half of what is left in A·r.</summary>
    public static Substitution For(WideMatrix a)
    {
        bool isCheap = (double)a.M * a.M * EntriesToSpare <= a.Plan.Matrix.Entries;
        return new(a.Threads, a.Plan.Spec.Options.Refinements == 0 && a.Components == 1 && isCheap);
    }

    /// <summary>Replaces b by op(R)⁻¹·b.</summary>
    public void Solve(Triangle r, Op op, MatrixView<double> b)
    {
        if (!IsAccurate)
        {
            r.Solve(op, b, Threads);
            return;
        }

        for (int v = 0; v < b.Columns; v++)
            SolveAccurately(r.As<double>(), op == Op.Adjoint, b.Column(v));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveAccurately(MatrixView<double> r, bool isAdjoint, Span<double> x)
    {
        for (int turn = 0; turn < x.Length; turn++)
        {
            int i = isAdjoint ? turn : x.Length - 1 - turn;
            (int first, int end) = isAdjoint ? (0, i) : (i + 1, x.Length);
            DoubleDouble sum = new(x[i]);
            for (int k = first; k < end; k++)
                sum -= new DoubleDouble(isAdjoint ? r[k, i] : r[i, k]) * new DoubleDouble(x[k]);
            x[i] = (sum / new DoubleDouble(r[i, i])).High;
        }
    }
}
