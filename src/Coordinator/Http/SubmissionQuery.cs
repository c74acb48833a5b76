using Microsoft.AspNetCore.Http;
using Plumb.Api;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Coordinator.Http;

/// <summary>The options of a request on <c>/v1/matrices/{name}</c>, which stand in its query.</summary>
internal static class SubmissionQuery
{
    /// <summary>Asks only for the options that the command takes, so that the others are refused.</summary>
    public static Submission Read(IQueryCollection query, JobCommand command)
    {
        QueryOptions options = new(query, body: command == JobCommand.Factor ? Role.Matrix : Role.Vectors);
        Submission asked = new() { Command = command };
        bool solves = command != JobCommand.Factor;
        if (command == JobCommand.Project)
            asked = asked with { Onto = options.Word<Subspace>("onto") ?? default };
        if (solves)
            asked = asked with { Transpose = options.Flag("transpose") ?? false };
        if (command == JobCommand.Lstsq)
            asked = asked with { Ridge = options.Number<double>("ridge") ?? 0 };
        if (solves && options.Text("refine") != "auto")
            asked = asked with { Refine = options.Number<int>("refine") };
        if (solves)
            asked = asked with { Tolerance = options.Number<double>("tolerance") };

        asked = asked with
        {
            Sketch = options.Word<SketchKind>("sketch"),
            SketchSize = options.Number<int>("sketchSize"),
            Seed = options.Number<long>("seed"),
            Method = options.Word<SolveMethod>("method"),
            RankTol = options.Number<double>("rankTol"),
            Read = ReadingOptions(options),
        };
        options.RefuseOthers();
        return asked;
    }

    private static ReadOptions ReadingOptions(QueryOptions options) => new()
    {
        Delimiter = options.Text("delimiter"),
        DecimalMark = options.Text("decimalMark"),
        Encoding = options.Text("encoding"),
        Header = options.Flag("header"),
        HeaderRows = options.Number<int>("headerRows"),
        Comments = options.Flag("comments"),
        SkipLines = options.Number<int>("skipLines"),
        SkipFooter = options.Number<int>("skipFooter"),
        Missing = options.List("missing"),
        DropColumns = options.List("dropColumns"),
        IndexColumn = options.Flag("indexColumn"),
        IndexBase = options.Number<int>("indexBase"),
    };
}
