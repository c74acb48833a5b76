using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// K = P⁻*·V in double-double, such that K*·(A·A* + λ)·K = I to the last digit. Where that product is I + F, the next
/// K is K·(I − F/2): Newton's step for an inverse root.
/// </summary>
/// <param name="K">In equilibrated units.</param>
/// <param name="Error">‖F‖ as it is left.</param>
internal sealed record RefinedOrthonormaliser(ShortVectors K, double Error)
{
    /// <summary>A slower rate than this many steps can follow is left to multiprecision.</summary>
    private const int MaxSteps = 12;

    public static RefinedOrthonormaliser Of(WideMatrix a, Factor factor, Temporaries into)
    {
        ShortVectors k = new(a.RealRows, factor.Rank, into);
        using Temporaries work = new();
        MatrixView<double> z = factor.Orthonormaliser(a.Threads, work);
        Step6PermuteBack.Run(factor.P, z, into: k.High);
        work.Free(z);

        Products products = new(a, factor.P.Exponents, k.Count) { Broadcasts = true, Buffers = work };
        MatrixView<double> change = work.Matrix<double>(a.RealRows, k.Count);
        double error = 1;
        for (int step = 1; step <= MaxSteps && error > Scalar.Epsilon; step++)
        {
            a.Monitor.Enter(Phase.Refine, step);
            products.RunResidual(ProductTerms.Adjoint | ProductTerms.Forward, k, limbs: 2);
            using Temporaries ofStep = new();
            ShortVectors basis = k.AsRealBasis(a.Components, ofStep);
            MatrixView<double> f = Excess(a, factor.P, products, k, basis, ofStep);
            double size = Norms.Two([.. Enumerable.Range(0, f.Columns).Select(v => f.ColumnNorm(v))]);
            if (!(size < 1))
                return new(k, 1);

            Gemm.Multiply(-0.5, basis.High, Op.None, f, Op.None, 0, change, a.Threads);
            for (int v = 0; v < k.Count; v++)
                k.Add(v, change.Column(v));
            error = size * (size + factor.Contraction);
            a.Monitor.EndStep(size);
        }

        return new(k, error);
    }

    /// <summary>F, as real columns, after a pass with K.</summary>
    private static MatrixView<double> Excess(
        WideMatrix a, Preconditioner p, Products products, ShortVectors k, ShortVectors basis, Temporaries into)
    {
        ShortVectors f = new(basis.Count, k.Count, into);
        Team.For(k.Count, a.Threads, v =>
        {
            // The pass had r = −A*·K.
            ShortVectors product = new(a.RealRows, 1);
            for (int i = 0; i < a.RealRows; i++)
            {
                int exponent = p.Exponents[i / a.Components];
                DoubleDouble ridge = a.ShortSide.Ridge[i / a.Components].ScaleB(2 * exponent);
                product[i, 0] = (ridge * k[i, v]) - products.EquilibratedForward(i, v);
            }

            f[v * a.Components, v] = new(-1);
            basis.AddTransposedProduct(product.Column(0), f.Column(v));
        });
        return f.High;
    }
}
