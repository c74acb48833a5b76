namespace Plumb.Problem;

/// <summary>What a regression needs beyond its coefficients.</summary>
/// <param name="ResidualSumOfSquares">Σ wᵢ·|(b − Ax)ᵢ|².</param>
/// <param name="VarianceFactors">
/// Each coefficient's variance per unit of residual variance; with a ridge, the sandwich form.
/// </param>
/// <param name="EffectiveParameters">The trace of the hat matrix: the rank, without a ridge.</param>
/// <param name="DependentTerms">The unknowns that take part in a linear dependency.</param>
internal sealed record FitStatistics(
    double ResidualSumOfSquares,
    double[] VarianceFactors,
    double EffectiveParameters,
    int[] DependentTerms)
{
    /// <summary>The unknowns that nearly follow from the others, though they were kept.</summary>
    public int[] CollinearTerms { get; init; } = [];

    /// <summary>The largest relative error among the standard errors. NaN if it is not known.</summary>
    public double StandardErrorAccuracy { get; init; } = double.NaN;
}
