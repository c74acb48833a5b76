using System.Globalization;
using Microsoft.AspNetCore.Http;
using Plumb.Api;
using Plumb.Formats;

namespace Plumb.Coordinator.Http;

/// <summary>
/// A request's query, read strictly: an option that is misspelled or repeated must not be passed over.
/// An option that is not given reads as null.
/// </summary>
/// <param name="body">The request's one input, if it has one. A value may name it, as on the command line.</param>
internal sealed class QueryOptions(IQueryCollection query, Role? body = null)
{
    private readonly List<string> _known = [];

    public string? Text(string name)
    {
        _known.Add(name);
        if (query[name].Count > 1)
            throw new InvalidInputException($"'{name}' is given twice");
        if (query[name].FirstOrDefault() is not { } text)
            return null;
        (Role? input, string value) = InputOptions.Split(text);
        if (input is { } other && other != body)
            throw new InvalidInputException($"'{name}' is given for '{ApiJson.Name(other)}', which this request lacks");
        return value;
    }

    public string[]? List(string name) => Text(name) is { } text ? [.. CommaList.Split(text)] : null;

    public T? Number<T>(string name)
        where T : struct, IParsable<T>
    {
        if (Text(name) is not { } text)
            return null;

        // A comma would pass as a thousands separator, and 1,5 be read as 15.
        if (!text.Contains(',') && T.TryParse(text, CultureInfo.InvariantCulture, out T value))
            return value;
        throw Refuse(name, text, typeof(T) == typeof(double) ? "a number" : "a whole number");
    }

    public bool? Flag(string name) => Text(name)?.ToLowerInvariant() switch
    {
        null => null,
        "" or "true" or "yes" or "1" => true,
        "false" or "no" or "0" => false,
        var text => throw Refuse(name, text, "true or false"),
    };

    public T? Word<T>(string name)
        where T : struct, Enum
    {
        if (Text(name) is not { } text)
            return null;

        T[] values = Enum.GetValues<T>();
        foreach (T value in values)
        {
            if (text.Equals(value.ToString(), StringComparison.OrdinalIgnoreCase))
                return value;
        }

        throw Refuse(name, text, string.Join(" or ", values.Select(ApiJson.Name)));
    }

    /// <summary>Throws for an option that has not been asked for.</summary>
    public void RefuseOthers()
    {
        string? unknown = query.Keys.FirstOrDefault(key => !_known.Contains(key, StringComparer.OrdinalIgnoreCase));
        if (unknown is null)
            return;
        string known = string.Join(", ", _known.Distinct());
        throw new InvalidInputException($"'{unknown}' is not an option of this route; it takes {known}");
    }

    private static InvalidInputException Refuse(string name, string text, string wanted) =>
        new($"'{name}' takes {wanted}, not '{text}'");
}
