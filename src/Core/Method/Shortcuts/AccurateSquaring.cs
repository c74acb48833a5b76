using System.Numerics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// <see cref="Squaring"/> with A·A* in double-double. That costs as much as an accurate pass with a quarter of m
/// vectors, and then refinement needs no passes for as long as ε²·κ² is below the last digit.
/// </summary>
internal static class AccurateSquaring
{
    public const ProductTerms OfRows =
        ProductTerms.Vectors | ProductTerms.FromRows | ProductTerms.Forward | ProductTerms.Biased;

    /// <summary>A long scale would have to multiply the rows twice.</summary>
    public static bool Suits(JobPlan plan) =>
        plan.Matrix.Kind == MatrixKind.Dense
        && plan.LongScaling?.Role != Role.Scale
        && plan.Result is { } result
        && PassCosts.BiasedSumsPay(plan, result.Count * (int)result.Field / (int)plan.Matrix.Field);

    public static AccurateSquare Form(WideMatrix a, Preconditioner p)
    {
        a.Monitor.Enter(Phase.Gram);
        using Temporaries buffers = new();
        Products products = new(a, p.Exponents, a.M) { Buffers = buffers };
        for (int i = 0; i < a.RealRows; i++)
        {
            double conjugation = i % a.Components == 0 ? 1 : -1;
            products.LoadMultipliers[i] = conjugation * p.Multiplier(i / a.Components);
        }

        products.RunWithoutH(a.Components == 1 ? OfRows : OfRows | ProductTerms.SplitVectors, limbs: 2);
        ShortVectors m = new(a.RealRows, a.M, buffers);
        for (int j = 0; j < a.M; j++)
        {
            for (int i = 0; i < (j + 1) * a.Components; i++)
                m[i, j] = products.EquilibratedForward(i, j);
        }

        Complete(m, a, p);
        return new(m.AsRealBasis(a.Components));
    }

    /// <summary>M in plain precision and in pivot order.</summary>
    public static MatrixView<T> Rounded<T>(WideMatrix a, Preconditioner p, AccurateSquare square)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<double> pivoted = a.Temporaries.Matrix<double>(a.RealRows, a.M);
        for (int j = 0; j < a.M; j++)
        {
            MatrixView<double> column = square.Columns.High.Block(0, p.Pivots[j] * a.Components, a.RealRows, 1);
            Step2Permute.Run(p, column, into: pivoted.Block(0, j, a.RealRows, 1));
        }

        return pivoted.AsNumbers<T>();
    }

    /// <summary>From the upper triangle of A·A* to all of M.</summary>
    private static void Complete(ShortVectors m, WideMatrix a, Preconditioner p)
    {
        int components = a.Components;
        for (int j = 0; j < a.M; j++)
        {
            m[j * components, j] += a.ShortSide.Ridge[j].ScaleB(2 * p.Exponents[j]);
            for (int i = 0; i < j; i++)
                m[j * components, i] = m[i * components, j];
            if (components == 1)
                continue;
            m[(2 * j) + 1, j] = default;
            for (int i = 0; i < j; i++)
                m[(2 * j) + 1, i] = -m[(2 * i) + 1, j];
        }
    }
}
