using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// What a tall job needs of its residual. Refinement goes by the weighted norm, in which heavy rows are all that
/// counts. But a residual is written without its weights, and if the heavy rows are met, σ is that of the light ones.
/// </summary>
internal sealed class ResidualCheck(WideMatrix a, Factor factor, IEquationSolver method, JobVectors vectors)
{
    private const double Epsilon = Scalar.Epsilon;

    /// <summary>What σ is refined to. Its own sum of squares rounds by nearly as much.</summary>
    private const double NormTolerance = 8 * Epsilon;

    /// <summary>Estimates from <see cref="Probes"/> are doubled, being random.</summary>
    private const double Margin = 2;

    private readonly Dependencies? _dependencies = Dependencies.Of(a, factor);

    /// <summary>For each vector, the image error at which the residual without weights would be wholly wrong.</summary>
    private readonly double[] _fatalErrors = new double[vectors.Count];
    private Products? _unweighted;
    private double? _spread;

    /// <summary>Whether a residual is written for a job with weights.</summary>
    public bool IsWrittenUnweighted => a.LongScaling.IsPresent && a.Plan.Residual is not null;

    /// <summary>Refines h as far as the residual needs, or asks for more digits.</summary>
    public void Improve()
    {
        MeasureUnweighted();
        if (a.Plan.Spec.Options.Refinements is not null || !(IsWrittenUnweighted || a.Plan.Spec.WantStatistics))
            return;

        bool areMet = true;
        for (int v = 0; v < vectors.Count; v++)
            areMet &= method.Accuracies[v].AimAt(Target(v));
        if (areMet)
            return;

        method.RefineFurther();
        MeasureUnweighted();
        Verdict verdict = default;
        AddErrors(ref verdict);
        double ofNorm = a.Plan.Spec.WantStatistics ? method.Accuracies.Max(ArithmeticErrorOfNorm) : 0;
        if (Math.Max(verdict.Error, ofNorm) > a.Plan.Demand.Notable)
            Escalation.AskForMoreDigits(a, factor);
    }

    /// <summary>Is to run again whenever h has changed.</summary>
    public void MeasureUnweighted()
    {
        if (!IsWrittenUnweighted)
            return;
        _spread ??= Spread();
        _unweighted ??= new(a, factor.P.Exponents, vectors.Count) { IgnoresWeights = true };
        for (int v = 0; v < _unweighted.LoadMultipliers.Length; v++)
            _unweighted.LoadMultipliers[v] = vectors.LoadMultiplier(v);
        _unweighted.RunResidual(vectors.ReadTerms | ProductTerms.Adjoint | ProductTerms.Norms, method.H, limbs: 2);
        for (int v = 0; v < vectors.Count; v++)
        {
            // ‖b‖ is at least the difference of the two norms.
            double residual = _unweighted.Totals.ResidualNorm(v);
            double input = Math.Abs(_unweighted.Totals.ImageNorm(v) - residual);
            double least = residual - (_spread.Value * method.Accuracies[v].Error);
            _fatalErrors[v] = Math.Max(least, Epsilon * input) / _spread.Value;
        }
    }

    /// <summary>Those of the residual without weights.</summary>
    public void AddErrors(ref Verdict verdict)
    {
        for (int v = 0; IsWrittenUnweighted && v < vectors.Count; v++)
        {
            Accuracy accuracy = method.Accuracies[v];
            double cost = _dependencies?.Dropped.ImageCost(accuracy.EquilibratedNorm, accuracy.Residual) ?? 0;
            verdict.AddRelative(accuracy.Error == 0 ? 0 : accuracy.Error / _fatalErrors[v], shortfall: 0);
            verdict.AddCost(cost == 0 ? 0 : cost / _fatalErrors[v]);
        }
    }

    /// <summary>Σ w·|r|² over the last run's vectors, in the job's units.</summary>
    public double SumOfSquares()
    {
        double sum = 0;
        for (int v = 0; v < vectors.Count; v++)
        {
            int exponent = vectors.Exponent(v) + (a.LongScaling.Exponent / 2);
            sum += Math.Pow(Math.ScaleB(method.ResidualNorm(v), -exponent), 2);
        }

        return sum;
    }

    /// <summary>The relative error of its root.</summary>
    public double ErrorOfNorm() => method.Accuracies.Max(accuracy =>
    {
        double cost = _dependencies?.Dropped.ImageCost(accuracy.EquilibratedNorm, residual: 0) ?? 0;
        return ArithmeticErrorOfNorm(accuracy) + (cost == 0 ? 0 : cost / Norm(accuracy));
    });

    /// <summary>
    /// ‖r‖ from below. One that has cancelled is measured against the rounding of b at the least weight.
    /// </summary>
    private double Norm(in Accuracy accuracy) =>
        Math.Max(accuracy.Residual, Epsilon * accuracy.Size / Math.Sqrt(a.ScalingSpread));

    private double ArithmeticErrorOfNorm(Accuracy accuracy)
    {
        if (accuracy.Error == 0)
            return 0;

        // Without a ridge an error in the image is orthogonal to r, and so counts squared. The last pass's own is not.
        double second = a.ShortSide.HasRidge ? 1 : Math.Min(1, accuracy.Error / Math.Max(0, accuracy.Residual));
        bool isPlainPass = method.Steps == 0 || a.Plan.Matrix.Kind == MatrixKind.Operator;
        double rounding = isPlainPass ? Epsilon : Epsilon * Epsilon;
        double ofPass = factor.Big is null ? rounding * (accuracy.EquilibratedNorm + accuracy.Size) : 0;
        return ((accuracy.Error * second) + ofPass) / Norm(accuracy);
    }

    private double Target(int v)
    {
        double target = IsWrittenUnweighted ? a.Plan.Demand.OfRefinement * _fatalErrors[v] : double.MaxValue;
        if (!a.Plan.Spec.WantStatistics)
            return target;
        double tolerance = Math.Max(NormTolerance, a.Plan.Demand.OfRefinement / 2);
        double share = a.ShortSide.HasRidge ? tolerance : Math.Sqrt(tolerance);
        return Math.Min(target, share * Norm(method.Accuracies[v]));
    }

    /// <summary>The most that an error of 1 in the weighted image can be without the weights.</summary>
    private double Spread()
    {
        Products products = new(a, factor.P.Exponents, Probes.Count) { IgnoresWeights = true };
        MatrixView<double> probes = _dependencies?.ShortenedProbes ?? Probes.Of(factor.P, factor.Y, a.Threads);
        products.RunImage(ProductTerms.Norms, probes);
        double[] norms = [.. Enumerable.Range(0, Probes.Count).Select(products.Totals.ImageNorm)];
        return Math.Max(1, Margin * Norms.Two(norms) / Math.Sqrt(Probes.Count));
    }
}
