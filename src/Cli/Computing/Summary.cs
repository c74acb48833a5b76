using System.Globalization;
using Plumb.Running;

namespace Plumb.Cli.Computing;

/// <summary>The line that tells how a job went.</summary>
internal static class Summary
{
    public static string Of(RunReport report, bool hasError = true)
    {
        JobReport job = report.Job;
        string error = hasError ? $", error {Rounded(job.Error)}" : "";
        string where = report.Workers == 0 ? "" : $" on {Counted(report.Workers, "worker")}";
        return $"{job.Rows}×{job.Columns}, rank {job.Rank}, condition {Rounded(job.Condition)}{error}; {report.TotalSeconds.ToString("0.00", CultureInfo.InvariantCulture)} s{where}";
    }

    public static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static string Rounded(double value) => value.ToString(value is 0 or (>= 0.1 and < 1000) ? "0.#" : "0.0e0", CultureInfo.InvariantCulture);
}
