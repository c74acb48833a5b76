using System.Globalization;
using Microsoft.AspNetCore.Http;
using Plumb.Api;

namespace Plumb.Coordinator.Http;

/// <summary>
/// A request's query, read strictly: an option that is misspelled or repeated must not be passed over.
/// An option that is not given reads as null.
/// </summary>
internal sealed class QueryOptions(IQueryCollection query)
{
    private readonly List<string> _known = [];

    public string? Text(string name)
    {
        _known.Add(name);
        if (query[name].Count > 1)
            throw new InvalidInputException($"'{name}' is given twice");
        return query[name].FirstOrDefault();
    }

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
