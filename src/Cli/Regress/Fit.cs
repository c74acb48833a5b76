using System.Text.Json;
using Plumb.Cli.Computing;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Regress;

internal sealed record Coefficient(string Term, double Estimate, double StandardError, double T, double P);

/// <summary>A fitted model, in the table's units. What the data cannot tell, such as a standard error with no degree of freedom, is NaN.</summary>
internal sealed class Fit
{
    private const int MostTermsInWarning = 100;

    private readonly Model _model;
    private readonly string[] _dependentTerms;

    public Fit(Model model, IMatrixSource solution, FitStatistics statistics)
    {
        _model = model;
        _dependentTerms = Array.ConvertAll(statistics.DependentTerms, term => model.Terms[term]);
        DegreesOfFreedom = Math.Max(0, model.Observations - statistics.EffectiveParameters);
        double sigma = DegreesOfFreedom > 0 ? Math.Sqrt(statistics.ResidualSumOfSquares / DegreesOfFreedom) : double.NaN;
        double unexplained = model.TotalSumOfSquares > 0 ? statistics.ResidualSumOfSquares / model.TotalSumOfSquares : double.NaN;
        ResidualStandardError = Math.ScaleB(sigma, model.TargetExponent);
        RSquared = 1 - unexplained;
        AdjustedRSquared = DegreesOfFreedom > 0 ? 1 - (unexplained * (model.Observations - (model.HasIntercept ? 1 : 0)) / DegreesOfFreedom) : double.NaN;

        using MatrixData data = solution.Read(Axis.Columns, 0, 1);
        DenseView x = data.ToDense();
        int exponent = model.TargetExponent - model.DesignExponent;
        Coefficient[] coefficients = new Coefficient[model.Terms.Count];
        for (int j = 0; j < coefficients.Length; j++)
        {
            double estimate = x[j, 0].Real, error = sigma * Math.Sqrt(statistics.VarianceFactors[j]), t = estimate / error;
            coefficients[j] = new(model.Terms[j], Math.ScaleB(estimate, exponent), Math.ScaleB(error, exponent), t, StudentTail.TwoSided(t, DegreesOfFreedom));
        }

        Coefficients = coefficients;
        Warnings = [.. model.Warnings, .. Doubts(statistics)];
    }

    public IReadOnlyList<Coefficient> Coefficients { get; }

    public double DegreesOfFreedom { get; }

    public double ResidualStandardError { get; }

    public double RSquared { get; }

    public double AdjustedRSquared { get; }

    public IReadOnlyList<string> Warnings { get; }

    public string Describe() =>
        $"{_model.TargetName}: {Summary.Counted(_model.Observations, "observation")}, {_model.Dropped} dropped for missing values; R² {RSquared:0.0000}, " +
        $"residual standard error {ResidualStandardError:g5} on {DegreesOfFreedom:0.##} degrees of freedom";

    public void AddToReport(Utf8JsonWriter json)
    {
        json.WriteNumber("observations", _model.Observations);
        json.WriteNumber("dropped", _model.Dropped);
        ReportJson.WriteNumber(json, "rSquared", RSquared);
        ReportJson.WriteNumber(json, "adjustedRSquared", AdjustedRSquared);
        ReportJson.WriteNumber(json, "residualStandardError", ResidualStandardError);
        ReportJson.WriteNumber(json, "degreesOfFreedom", DegreesOfFreedom);
        json.WriteStartArray("dependentTerms");
        foreach (string term in _dependentTerms)
            json.WriteStringValue(term);
        json.WriteEndArray();
    }

    private IEnumerable<string> Doubts(FitStatistics statistics)
    {
        if (_dependentTerms.Length > 0)
            yield return $"these terms are linearly dependent, so their estimates are the least-norm choice among many: {Listing.Of(_dependentTerms, MostTermsInWarning)}";
        if (DegreesOfFreedom == 0)
            yield return "there are no more observations than terms, so there are no standard errors";
        else if (!double.IsFinite(statistics.ResidualSumOfSquares) || !Array.TrueForAll(statistics.VarianceFactors, double.IsFinite))
            yield return "some standard errors are beyond the reach of double precision; bring the columns, the weights and the ridge to like magnitudes";
    }
}
