using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The upper triangle of X = P⁻¹·(A·A* + λ)·P⁻*, from the inside out. W = A*·P⁻* comes first, a few columns of A at a
/// time, so the condition number is never squared. R⁻¹ is used up.
/// </summary>
internal static class Step3Gram
{
    /// <summary>A rough X, which is not the paper's, multiplies a dense W by itself in single precision.</summary>
    public static MatrixView<T> Run<T>(WideMatrix a, RankedQr<T> qr, bool isRough = false)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Gram);
        if (qr.P.Rank == 0)
            return default;
        return a.Plan.Matrix.Kind == MatrixKind.Dense ? OfDense(a, qr, isRough) : ByProducts(a, qr).AsNumbers<T>();
    }

    /// <summary>X = W*·W, which the blocks form at the speed of GEMM.</summary>
    private static MatrixView<T> OfDense<T>(WideMatrix a, RankedQr<T> qr, bool isRough)
        where T : unmanaged, INumberBase<T>
    {
        Preconditioner p = qr.P;
        MatrixView<double> z = p.MultiplyRows(qr.RInverse.AsReals(), p.Multiplier, a.Temporaries);
        if (!a.ShortSide.HasRidge)
            qr.FreeInverse();

        MatrixView<T> x = GramRounds.Run<T>(a, p, new(z.Values), qr.G.IsSample, isRough);
        a.Temporaries.Free(z);
        if (a.ShortSide.HasRidge)
        {
            // The ridge acts as further columns of A, with √λ on their diagonal.
            MatrixView<double> w = p.MultiplyRows(qr.RInverse.AsReals(), RootOfRidge, a.Temporaries);
            qr.FreeInverse();
            Syrk.AddUpper(w.AsNumbers<T>(), Op.Adjoint, x, a.Threads);
            a.Temporaries.Free(w);
        }

        return x;

        double RootOfRidge(int row) => Math.ScaleB(Math.Sqrt(a.ShortSide.Ridge[row].High), p.Exponents[row]);
    }

    /// <summary>
    /// X = P⁻¹·(A·W), since W is dense even where A is not. The solve magnifies rounding below the diagonal, which is
    /// why only the upper triangle is used.
    /// </summary>
    private static MatrixView<double> ByProducts<T>(WideMatrix a, RankedQr<T> qr)
        where T : unmanaged, INumberBase<T>
    {
        Preconditioner p = qr.P;
        MatrixView<double> columns = a.Temporaries.Matrix<double>(a.RealRows, p.Rank);
        Step6PermuteBack.Run(p, qr.RInverse.AsReals(), into: columns);
        qr.FreeInverse();

        using (Temporaries buffers = new())
            new Products(a, p.Exponents, p.Rank) { Broadcasts = true, Buffers = buffers }.MultiplyByGram(columns);

        MatrixView<double> pivoted = Step2Permute.Run(p, columns, a.Temporaries.Matrix<double>(p.R.RealRows, p.Rank));
        a.Temporaries.Free(columns);
        return Step3SolveWithRAdjoint.Run(p, pivoted, new(a.Threads));
    }
}
