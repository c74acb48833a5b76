namespace Plumb.Formats;

/// <summary>Finds a column by a name as a person types it. The advice is added to the message for a name that is not there.</summary>
internal sealed class ColumnNames(string[] names, string file, string advice = "")
{
    private const int ShownNames = 12;

    public string[] Names => names;

    /// <summary>x1, x2, …</summary>
    public static string[] Numbered(long count, ReadContext context) => count <= Limits.TableColumns
        ? [.. Enumerable.Range(1, (int)count).Select(number => $"x{number}")]
        : throw context.Fault($"{count} columns are more than the limit of {Limits.TableColumns} for a table");

    /// <summary>Numbers the columns that have no name, and tells equal names apart as pandas does.</summary>
    public static string[] Distinct(IReadOnlyList<string> header, ReadContext context)
    {
        string[] names = Numbered(header.Count, context);
        Dictionary<string, int> repeats = [];
        for (int i = 0; i < names.Length; i++)
        {
            string stem = names[i] = header[i].Length > 0 ? header[i] : names[i];
            while (!repeats.TryAdd(names[i], 0))
                names[i] = $"{stem}.{++repeats[stem]}";
            if (names[i] != stem && repeats[stem] == 1)
                context.Note($"more than one column is named {ReadContext.Quote(stem)}; the second goes by {ReadContext.Quote(names[i])}");
        }

        return names;
    }

    /// <summary>The exact name; failing that, the one that differs only in letter case, or else only in spaces, underscores, points and hyphens.</summary>
    public int Find(string name)
    {
        if (Array.IndexOf(names, name) is >= 0 and int exact)
            return exact;
        foreach (Func<string, string> key in (Func<string, string>[])[text => Labels.Clean(text).ToLowerInvariant(), Squeeze])
        {
            string wanted = key(name);
            int[] matches = [.. Enumerable.Range(0, names.Length).Where(i => key(names[i]) == wanted)];
            if (matches.Length == 1)
                return matches[0];
            if (matches.Length > 1)
                throw new InvalidInputException($"{file}: {ReadContext.Quote(name)} could be the column {ReadContext.Quote(names[matches[0]])} or {ReadContext.Quote(names[matches[1]])}");
        }

        throw new InvalidInputException($"{file}: there is no column {ReadContext.Quote(name)}; {Suggest(Squeeze(name))}{advice}");
    }

    /// <summary>The places of the columns that a request wants, in the file's order, each with whether it is to be categorical.</summary>
    public List<(int Index, bool Categorical)> Select(TableRequest request)
    {
        HashSet<int> categorical = [.. request.Categorical.Select(Find)];
        IEnumerable<int> wanted = request.Columns?.Select(Find).Distinct().Order() ?? Enumerable.Range(0, names.Length);
        return [.. wanted.Select(index => (index, categorical.Contains(index)))];
    }

    private static string Squeeze(string name) => string.Concat(Labels.Clean(name).ToLowerInvariant().Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '.' or '-' or '#')));

    private string Suggest(string wanted)
    {
        int allowed = Math.Min(3, wanted.Length / 3);
        string? near = names.Where(name => Math.Abs(Squeeze(name).Length - wanted.Length) <= allowed).MinBy(name => EditDistance.Between(wanted, Squeeze(name)));
        if (near is null || EditDistance.Between(wanted, Squeeze(near)) > allowed)
            near = wanted.Length > 2 ? Array.Find(names, name => Squeeze(name).Contains(wanted, StringComparison.Ordinal)) : null;
        return near is not null && advice.Length == 0
            ? $"did you mean {ReadContext.Quote(near)}?"
            : $"the columns are {string.Join(", ", names.Take(ShownNames).Select(ReadContext.Quote))}{(names.Length > ShownNames ? $" and {names.Length - ShownNames} more" : "")}";
    }
}
