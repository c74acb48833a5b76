using System.Text.Json;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>A job's report with what only its host knows.</summary>
/// <param name="Job">What Core reported.</param>
/// <param name="Workers">Worker nodes that took part; 0 on threads alone.</param>
/// <param name="LoadSeconds">Reading and distributing the inputs.</param>
/// <param name="TotalSeconds">From the request to the result.</param>
/// <param name="Warnings">What the user should know about the result.</param>
internal sealed record RunReport(
    JobReport Job,
    int Workers,
    double LoadSeconds,
    double TotalSeconds,
    IReadOnlyList<string> Warnings);

/// <summary>
/// The report as the command writes it and the coordinator serves it. JSON has no infinity, so a number that is not
/// finite is null, and reads back as NaN.
/// </summary>
internal static class ReportJson
{
    private const int Version = 1;

    /// <summary>Writes one object; <paramref name="more"/> may add properties at its end.</summary>
    public static void Write(Utf8JsonWriter json, RunReport report, Action<Utf8JsonWriter>? more = null)
    {
        JobReport job = report.Job;
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteNumber("rows", job.Rows);
        json.WriteNumber("columns", job.Columns);
        json.WriteNumber("rank", job.Rank);
        WriteNumber(json, "condition", job.Condition);
        WriteNumber(json, "preconditionedCondition", job.PreconditionedCondition);
        json.WriteString("method", Name(job.Method));
        if (job.Route.Length > 0)
            json.WriteString("route", job.Route);
        json.WriteString("sketch", Name(job.Sketch));
        json.WriteNumber("sketchSize", job.SketchSize);
        json.WriteNumber("seed", job.Seed);
        json.WriteNumber("workers", report.Workers);
        json.WriteString("kernel", job.Kernel);
        json.WriteNumber("precisionBits", job.PrecisionBits);
        json.WriteNumber("refinements", job.Refinements);
        WriteNumber(json, "error", job.Error);
        json.WriteNumber("memoryBytes", job.MemoryBytes);
        json.WriteStartObject("seconds");
        WriteNumber(json, "load", report.LoadSeconds);
        WriteNumber(json, "factor", job.FactorSeconds);
        WriteNumber(json, "apply", job.ApplySeconds);
        WriteNumber(json, "total", report.TotalSeconds);
        json.WriteStartObject("phases");
        for (int phase = 0; phase < job.PhaseSeconds.Count; phase++)
            WriteNumber(json, Name((Phase)phase), job.PhaseSeconds[phase]);
        json.WriteEndObject();
        json.WriteEndObject();
        json.WriteStartArray("warnings");
        foreach (string warning in report.Warnings)
            json.WriteStringValue(warning);
        json.WriteEndArray();
        more?.Invoke(json);
        json.WriteEndObject();
    }

    public static RunReport Read(JsonElement json)
    {
        JsonElement seconds = json.GetProperty("seconds");
        JobReport job = new(
            json.GetProperty("rows").GetInt64(),
            json.GetProperty("columns").GetInt64(),
            json.GetProperty("rank").GetInt32(),
            Number(json.GetProperty("condition")),
            Number(json.GetProperty("preconditionedCondition")),
            Enum.Parse<SolveMethod>(Text(json.GetProperty("method")), ignoreCase: true),
            Enum.Parse<SketchKind>(Text(json.GetProperty("sketch")), ignoreCase: true),
            json.GetProperty("sketchSize").GetInt32(),
            json.GetProperty("seed").GetInt64(),
            Text(json.GetProperty("kernel")),
            json.GetProperty("refinements").GetInt32(),
            Number(json.GetProperty("error")),
            Number(seconds.GetProperty("factor")),
            Number(seconds.GetProperty("apply")))
        {
            PhaseSeconds = seconds.TryGetProperty("phases", out JsonElement phases)
                ? [.. phases.EnumerateObject().Select(phase => Number(phase.Value))]
                : [],
            Route = json.TryGetProperty("route", out JsonElement route) ? Text(route) : "",
            PrecisionBits = json.TryGetProperty("precisionBits", out JsonElement bits) ? bits.GetInt32() : Scalar.Bits,
            MemoryBytes = json.TryGetProperty("memoryBytes", out JsonElement bytes) ? bytes.GetInt64() : 0,
        };
        return new(
            job,
            json.GetProperty("workers").GetInt32(),
            Number(seconds.GetProperty("load")),
            Number(seconds.GetProperty("total")),
            [.. json.GetProperty("warnings").EnumerateArray().Select(Text)]);
    }

    /// <summary>Writes one object.</summary>
    public static void Write(Utf8JsonWriter json, FitStatistics statistics)
    {
        json.WriteStartObject();
        WriteNumber(json, "residualSumOfSquares", statistics.ResidualSumOfSquares);
        json.WriteStartArray("varianceFactors");
        foreach (double variance in statistics.VarianceFactors)
            WriteValue(json, variance);
        json.WriteEndArray();
        WriteNumber(json, "effectiveParameters", statistics.EffectiveParameters);
        WriteTerms(json, "dependentTerms", statistics.DependentTerms);
        WriteTerms(json, "collinearTerms", statistics.CollinearTerms);
        WriteNumber(json, "standardErrorAccuracy", statistics.StandardErrorAccuracy);
        json.WriteEndObject();
    }

    public static FitStatistics ReadStatistics(JsonElement json) => new(
        Number(json.GetProperty("residualSumOfSquares")),
        [.. json.GetProperty("varianceFactors").EnumerateArray().Select(Number)],
        Number(json.GetProperty("effectiveParameters")),
        Terms(json.GetProperty("dependentTerms")))
    {
        CollinearTerms = json.TryGetProperty("collinearTerms", out JsonElement terms) ? Terms(terms) : [],
        StandardErrorAccuracy =
            json.TryGetProperty("standardErrorAccuracy", out JsonElement error) ? Number(error) : double.NaN,
    };

    public static void WriteNumber(Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        WriteValue(json, value);
    }

    private static void WriteTerms(Utf8JsonWriter json, string name, int[] terms)
    {
        json.WriteStartArray(name);
        foreach (int term in terms)
            json.WriteNumberValue(term);
        json.WriteEndArray();
    }

    private static int[] Terms(JsonElement json) => [.. json.EnumerateArray().Select(term => term.GetInt32())];

    private static void WriteValue(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else
            json.WriteNullValue();
    }

    private static string Name(Enum value) => value.ToString().ToLowerInvariant();

    private static double Number(JsonElement json) =>
        json.ValueKind == JsonValueKind.Null ? double.NaN : json.GetDouble();

    private static string Text(JsonElement json) => json.GetString() ?? "";
}
