using System.Globalization;
using Plumb.Running;

namespace Plumb.Cli.Computing;

/// <summary>The line that tells how a job went.</summary>
internal static class Summary
{
    public static string Of(RunReport report, bool hasError = true)
    {
        JobReport job = report.Job;
        string matrix = $"{job.Rows}×{job.Columns}, rank {job.Rank}, condition {Rounded(job.Condition)}";
        string error = hasError ? $", error {Rounded(job.Error)}" : "";
        string seconds = report.TotalSeconds.ToString("0.00", CultureInfo.InvariantCulture);
        string where = report.Workers == 0 ? "" : $" on {Counted(report.Workers, "worker")}";
        return $"{matrix}{error}; {seconds} s{where}";
    }

    public static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static string Rounded(double value)
    {
        bool needsExponent = value is not (0 or (>= 0.1 and < 1000));
        return value.ToString(needsExponent ? "0.0e0" : "0.#", CultureInfo.InvariantCulture);
    }
}
