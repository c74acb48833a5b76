using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Fits each dependent row with the independent ones, by the seven steps and refinement.</summary>
internal static class NullVectorFit
{
    /// <summary>The first so many. Each gets a random share of every dependent row after those.</summary>
    public static NullVectors Run(WideMatrix a, Factor factor, int count)
    {
        // Corrections are zero in the dependent rows, so these entries stay.
        Preconditioner p = factor.P;
        Equation equation = new(a, p, count, start: ProductTerms.Adjoint);
        for (int v = 0; v < count; v++)
        {
            var random = PositionalRandom.Stream(0, v);
            equation.H[p.Pivots[p.Rank + v] * a.Components, v] = new(1);
            for (int j = count; j < p.DependentRows; j++)
                equation.H[p.Pivots[p.Rank + j] * a.Components, v] = new(AwayFromZero(random.Uniform(j)));
        }

        Refiner refiner = new(equation, factor);
        equation.RunFirstPass();
        MatrixView<double> first = refiner.Method.Solve(equation.FirstDefect());
        refiner.Run(first, Goal.Everything | Goal.Leftover, steps: null);

        Accuracy[] fits = refiner.Accuracies;
        double[] leftovers = [.. fits.Select(fit => Math.Max(0, fit.Residual) / fit.EquilibratedNorm)];
        double ofPass = a.Plan.Matrix.Kind == MatrixKind.Operator ? Scalar.Epsilon : DoubleDouble.Rounding;
        double rounding = Math.Max(ofPass, fits.Max(fit => fit.Error / fit.EquilibratedNorm));
        MatrixView<double> probes = Probes.Of(p, factor.Y, a.Threads);
        return new(p.Exponents, equation.H, leftovers, probes, factor.Equilibrated.InverseNorm, rounding);
    }

    private static double AwayFromZero(double uniform) => (uniform + Math.CopySign(1, uniform)) / 2;
}
