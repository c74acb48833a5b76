using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Fits each dependent row with the independent ones, by the seven steps and refinement.</summary>
internal static class NullVectorFit
{
    public static NullVectors Run(WideMatrix a, Factor factor)
    {
        // Corrections are zero in the dependent rows, so the ones stay.
        Preconditioner p = factor.P;
        Equation equation = new(a, p, p.DependentRows, start: ProductTerms.Adjoint);
        for (int j = 0; j < p.DependentRows; j++)
            equation.H[p.Pivots[p.Rank + j] * a.Components, j] = new(1);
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
}
