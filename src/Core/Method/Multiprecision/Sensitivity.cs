using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Measures what rounding the entries of A does to a solution, for dependencies that hold only up to that. The usual
/// bound grows with ‖A⁺‖, but under a stiff scaling rounding seldom comes near it: it moves each column by a share of
/// that column's own size.
/// </summary>
internal static class Sensitivity
{
    /// <summary>The largest of so many is taken.</summary>
    private const int Samples = 3;

    /// <summary>Where a few entries decide, all the samples may cancel by chance.</summary>
    private const double Margin = 8;

    /// <summary>Above this, rounding may have made a direction, and no first-order estimate would show it.</summary>
    private const double LargestChange = 1e-3;

    /// <summary>Each step of the power method uses up this much of what the scaling alone can magnify.</summary>
    private const double MagnificationPerStep = 1e6;

    private const ProductTerms Both = ProductTerms.Adjoint | ProductTerms.Forward;

    /// <summary>
    /// Fills in each vector's costs. They are infinite where the rank of the heavy columns is itself rounding.
    /// </summary>
    /// <param name="a">The matrix.</param>
    /// <param name="factor">Its factor in multiprecision.</param>
    /// <param name="b">The job's vectors.</param>
    /// <param name="h">Their solutions, on the independent rows.</param>
    /// <param name="accuracies">One for each.</param>
    public static void Measure(WideMatrix a, Factor factor, JobVectors b, BigFloat[][] h, Accuracy[] accuracies)
    {
        Dependencies dependencies = Dependencies.Of(a, factor)!;
        double size = Margin * dependencies.Distance;
        BigProducts products = new(a, factor.P.Exponents, 2 * h.Length, factor.Big!.L.Digits);
        for (int v = 0; v < h.Length * a.Components; v++)
            products.LoadMultipliers[v] = b.LoadMultiplier(v);

        for (products.Perturbation = 1; products.Perturbation <= Samples; products.Perturbation++)
        {
            bool isLinear = size * ChangeOfSingularValues(a, factor, products.Perturbation) <= LargestChange;
            double multiplier = isLinear ? size : double.PositiveInfinity;
            BigFloat[][] changes = [.. h.Select(_ => new BigFloat[a.RealRows])];
            products.Run(b.ReadTerms | Both | ProductTerms.BothSides, [.. h, .. changes]);
            Team.For(h.Length, a.Threads, v => BigSteps.Correct(factor, products, offsets: null, v, changes[v]));
            products.Run(ProductTerms.Adjoint, [.. h, .. changes]);
            for (int v = 0; v < h.Length; v++)
            {
                (double image, double coefficients) = accuracies[v].MeasuredCost ?? default;
                accuracies[v].MeasuredCost = (
                    Math.Max(image, multiplier * products.ResidualNorm(v)),
                    Math.Max(coefficients, multiplier * ShortenedNorm(changes[v], dependencies)));
            }
        }
    }

    /// <summary>
    /// The spectral radius of (A·A*)⁻¹·A·Δ*, by the power method. Its norm is far larger, but harmlessly so: Δ turns
    /// light directions towards heavy ones, which take that up and pass nothing back.
    /// </summary>
    private static double ChangeOfSingularValues(WideMatrix a, Factor factor, int sample)
    {
        BigTriangle l = factor.Big!.L;
        BigFloat[] start = [.. Probes.Normal(l.Order, sample).Column(0).ToArray().Select(entry => BigFloat.Of(entry))];
        l.SolveAdjoint(start, new(l.Digits));
        var h = new BigFloat[a.RealRows];
        for (int i = 0; i < start.Length; i++)
            h[factor.P.RealRowAt(i)] = start[i];

        BigProducts products = new(a, factor.P.Exponents, 2, l.Digits) { Perturbation = sample };
        BigSum sum = new(l.Digits);
        int steps = 1 + (int)Math.Log(Math.Max(1, factor.Equilibrated.InverseNorm), MagnificationPerStep);
        double logarithms = 0;
        for (int step = 0; step < steps; step++)
        {
            var next = new BigFloat[a.RealRows];
            products.Run(Both, [h, next]);
            double growth = BigSteps.Correct(factor, products, offsets: null, 0, next);
            if (growth == 0)
                return 0;
            logarithms += Math.Log(growth);
            h = [.. next.Select(entry => sum.Multiply(entry, BigFloat.Of(1 / growth)))];
        }

        return Math.Exp(logarithms / steps);
    }

    private static double ShortenedNorm(BigFloat[] change, Dependencies dependencies)
    {
        ShortVectors x = new(change.Length, 1);
        for (int i = 0; i < change.Length; i++)
            x[i, 0] = DoubleDouble.Of(change[i]) * dependencies.Units[i];
        double error = dependencies.Shorten(x, 0);
        return x.Norm(0) + error;
    }
}
