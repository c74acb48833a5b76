using System.Globalization;
using Microsoft.AspNetCore.Http;
using Plumb.Api;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Coordinator.Http;

/// <summary>A request's query, read strictly: an option that is misspelled or repeated must not be passed over.</summary>
internal sealed class QueryOptions(IQueryCollection query)
{
    private readonly List<string> _known = [];

    /// <summary>The options of a request on <c>/v1/matrices/{name}</c>.</summary>
    public static Submission ReadSubmission(IQueryCollection query, JobCommand command)
    {
        QueryOptions options = new(query);
        Submission submission = new()
        {
            Command = command,
            Onto = command == JobCommand.Project ? options.Word<Subspace>("onto") ?? default : default,
            Transpose = command != JobCommand.Factor && (options.Flag("transpose") ?? false),
            Ridge = command == JobCommand.Lstsq ? options.Number<double>("ridge") ?? 0 : 0,
            Refine = command == JobCommand.Factor || options.Text("refine") == "auto" ? null : options.Number<int>("refine"),
            Sketch = options.Word<SketchKind>("sketch"),
            SketchSize = options.Number<int>("sketchSize"),
            Seed = options.Number<long>("seed"),
            Method = options.Word<SolveMethod>("method"),
            RankTol = options.Number<double>("rankTol"),
            Read = new ReadOptions
            {
                Delimiter = options.Text("delimiter"),
                DecimalMark = options.Text("decimalMark"),
                Encoding = options.Text("encoding"),
                Header = options.Flag("header"),
                SkipLines = options.Number<int>("skipLines"),
                IndexColumn = options.Flag("indexColumn"),
                IndexBase = options.Number<int>("indexBase"),
            },
        };
        options.RefuseOthers();
        return submission;
    }

    public T? Number<T>(string name)
        where T : struct, IParsable<T> => Text(name) switch
        {
            null => null,
            var text when !text.Contains(',') && T.TryParse(text, CultureInfo.InvariantCulture, out T value) => value,
            var text => throw Refuse(name, text, typeof(T) == typeof(double) ? "a number" : "a whole number"),
        };

    public void RefuseOthers()
    {
        if (query.Keys.FirstOrDefault(key => !_known.Contains(key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
            throw new InvalidInputException($"'{unknown}' is not an option of this route; it takes {string.Join(", ", _known.Distinct())}");
    }

    private static InvalidInputException Refuse(string name, string text, string wanted) => new($"'{name}' takes {wanted}, not '{text}'");

    private string? Text(string name)
    {
        _known.Add(name);
        return query[name].Count > 1 ? throw new InvalidInputException($"'{name}' is given twice") : query[name].FirstOrDefault();
    }

    private bool? Flag(string name) => Text(name)?.ToLowerInvariant() switch
    {
        null => null,
        "" or "true" or "yes" or "1" => true,
        "false" or "no" or "0" => false,
        var text => throw Refuse(name, text, "true or false"),
    };

    private T? Word<T>(string name)
        where T : struct, Enum
    {
        if (Text(name) is not { } text)
            return null;
        T[] values = Enum.GetValues<T>();
        int index = Array.FindIndex(values, value => text.Equals(value.ToString(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? values[index] : throw Refuse(name, text, string.Join(" or ", values.Select(ApiJson.Name)));
    }
}
