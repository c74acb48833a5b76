using System.Text.Json;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;
using Plumb.Regression;
using Plumb.Running;

namespace Plumb.Cli.Regress;

/// <summary>The statistics of a model as a whole: a line for a person, or fields of the report.</summary>
internal static class ModelSummary
{
    public static string Of(LinearModel model, string target)
    {
        string observations = Summary.Counted(model.Observations, "observation");
        return $"{Failure.OneLine(target)}: {observations}, {model.DroppedRows} dropped for missing values; "
            + $"R² {model.RSquared:0.0000}, residual standard error {model.ResidualStandardError:g5} "
            + $"on {model.DegreesOfFreedom:0.##} degrees of freedom";
    }

    public static void AddToReport(Utf8JsonWriter json, LinearModel model)
    {
        json.WriteNumber("observations", model.Observations);
        json.WriteNumber("dropped", model.DroppedRows);
        ReportJson.WriteNumber(json, "rSquared", model.RSquared);
        ReportJson.WriteNumber(json, "adjustedRSquared", model.AdjustedRSquared);
        ReportJson.WriteNumber(json, "residualStandardError", model.ResidualStandardError);
        ReportJson.WriteNumber(json, "degreesOfFreedom", model.DegreesOfFreedom);
        ReportJson.WriteNumber(json, "standardErrorAccuracy", model.StandardErrorAccuracy);
        WriteTerms(json, "dependentTerms", model.DependentTerms);
        WriteTerms(json, "collinearTerms", model.CollinearTerms);
    }

    private static void WriteTerms(Utf8JsonWriter json, string name, IReadOnlyList<string> terms)
    {
        json.WriteStartArray(name);
        foreach (string term in terms)
            json.WriteStringValue(term);
        json.WriteEndArray();
    }
}
