using System.Text.Json;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Tests.Computing;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void The_report_and_the_summary_describe_the_job()
    {
        string a = _folder.Write("A.csv", "100,0\n0,1\n0,0\n"), b = _folder.Write("b.csv", "100\n2\n4\n");

        var outcome = PlumbCommand.Run("lstsq", a, b, "--report", _folder["r.json"]).Succeeded();

        var report = MatrixText.ReadJson(_folder["r.json"]);
        var seconds = report.GetProperty("seconds");
        Assert.Equal("1\n2\n", outcome.Output);
        Assert.StartsWith("3×2, rank 2, condition ", outcome.Error, StringComparison.Ordinal);
        Assert.Equal([3, 2, 2], [report.Number("rows"), report.Number("columns"), report.Number("rank")]);
        Assert.InRange(report.Number("condition"), 10, 1000);
        Assert.InRange(report.Number("error"), 0, 10 * SmallProblem.Epsilon);
        var accounted = seconds.Number("load") + seconds.Number("factor") + seconds.Number("apply");
        Assert.InRange(accounted, double.Epsilon, seconds.Number("total"));
    }

    [Fact]
    public void Quiet_keeps_the_warnings_alone()
    {
        var b = _folder.Write("b.csv", "1\n3\n");

        var silence = PlumbCommand.Run("lstsq", _folder.Write("A.csv", "1,1\n1,2\n"), b, "--quiet").Succeeded().Error;
        Assert.Equal("", silence);
        var warning = PlumbCommand.Run("lstsq", _folder.Write("A.csv", "1,1\n1,1\n"), b, "--quiet").Succeeded().Error;
        Assert.Matches("^plumb: warning: .*rank.*\n$", warning);
    }

    [Fact]
    public void A_report_reads_back_as_it_was_written_with_null_for_what_is_not_finite()
    {
        JobReport job = new(
            Rows: 1L << 40,
            Columns: 3,
            Rank: 2,
            Condition: double.PositiveInfinity,
            PreconditionedCondition: 5.5,
            SolveMethod.Iterative,
            SketchKind.Uniform,
            SketchSize: 7,
            Seed: long.MinValue,
            Kernel: "avx2",
            Refinements: 1,
            Error: 1e-300,
            FactorSeconds: 0.25,
            ApplySeconds: 0.5)
        {
            PhaseSeconds = [1, 2, 3],
        };
        FitStatistics statistics = new(0.1, [double.NaN, 1e-320], 1.5, [1]);

        var json = Json(writer => ReportJson.Write(writer, new RunReport(job, 4, 1, 2, ["a \"warning\""])));
        var report = ReportJson.Read(json);
        var fit = ReportJson.ReadStatistics(Json(writer => ReportJson.Write(writer, statistics)));

        Assert.Equal(JsonValueKind.Null, json.GetProperty("condition").ValueKind);
        Assert.Equal(2, json.GetProperty("seconds").GetProperty("phases").Number("qr"));
        RunReport expected = new(job with { Condition = double.NaN }, 4, 1, 2, ["a \"warning\""]);
        Assert.Equivalent(expected, report, strict: true);
        Assert.Equivalent(statistics, fit, strict: true);
    }

    public void Dispose() => _folder.Dispose();

    private static JsonElement Json(Action<Utf8JsonWriter> write)
    {
        using MemoryStream stream = new();
        using (Utf8JsonWriter writer = new(stream))
            write(writer);
        return JsonElement.Parse(stream.ToArray());
    }
}
