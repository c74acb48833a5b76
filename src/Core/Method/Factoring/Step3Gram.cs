using System.Numerics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The upper triangle of X = P⁻¹·(A·A* + λ)·P⁻*, from the inside out. W = A*·P⁻* comes first, a few columns of A at a
/// time, so the condition number is never squared.
/// </summary>
internal static class Step3Gram
{
    public static MatrixView<T> Run<T>(WideMatrix a, RankedQr<T> qr)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Gram);
        if (qr.P.Rank == 0)
            return default;
        MatrixView<double> z = qr.RInverse.AsReals();
        return a.Plan.Matrix.Kind == MatrixKind.Dense ? OfDense<T>(a, qr.P, z) : ByProducts(a, qr.P, z).AsNumbers<T>();
    }

    /// <summary>X = W*·W, which the blocks form at the speed of GEMM.</summary>
    private static MatrixView<T> OfDense<T>(WideMatrix a, Preconditioner p, MatrixView<double> z)
        where T : unmanaged, INumberBase<T>
    {
        GramRound round = new(p.R.Field)
        {
            Rows = p.IndependentRows(),
            Broadcast = Broadcast.Of(p.MultiplyRows(z, p.Multiplier).Values),
        };
        MatrixView<T> x = round.Square<T>(a.Run(round));
        if (a.ShortSide.HasRidge)
        {
            // The ridge acts as further columns of A, with √λ on their diagonal.
            MatrixView<double> w = p.MultiplyRows(z, RootOfRidge);
            Syrk.AddUpper(w.AsNumbers<T>(), Op.Adjoint, x, a.Threads);
        }

        return x;

        double RootOfRidge(int row) => Math.ScaleB(Math.Sqrt(a.ShortSide.Ridge[row].High), p.Exponents[row]);
    }

    /// <summary>
    /// X = P⁻¹·(A·W), since W is dense even where A is not. The solve magnifies rounding below the diagonal, which is
    /// why only the upper triangle is used.
    /// </summary>
    private static MatrixView<double> ByProducts(WideMatrix a, Preconditioner p, MatrixView<double> z)
    {
        MatrixView<double> columns = Step6PermuteBack.Run(p, z);
        new Products(a, p.Exponents, p.Rank) { Broadcasts = true }.MultiplyByGram(columns);
        MatrixView<double> pivoted = Step2Permute.Run(p, columns, MatrixView.Allocate<double>(p.R.RealRows, p.Rank));
        return Step3SolveWithRAdjoint.Run(p, pivoted, new(a.Threads));
    }
}
