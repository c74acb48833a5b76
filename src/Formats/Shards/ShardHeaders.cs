using System.Text.RegularExpressions;

namespace Plumb.Formats;

/// <summary>What the names of the shards' columns say about how the shards fit together.</summary>
/// <param name="files">What messages call each shard.</param>
/// <param name="headers">Each shard's names, or null if it has none.</param>
/// <param name="context">That of all the shards together.</param>
internal sealed partial class ShardHeaders(IReadOnlyList<string> files, string[]?[] headers, ReadContext context)
{
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    /// <summary>The shard whose order of columns the others take; −1 if none has names.</summary>
    private readonly int _model = Array.FindIndex(headers, header => header is not null);

    private string[] Model => headers[_model]!;

    /// <summary>
    /// Whether the names show that the shards go one below another. Blocks of columns that stand side by side may each
    /// be numbered from the start, so that shows nothing.
    /// </summary>
    public bool NameTheSameColumns() =>
        Array.TrueForAll(headers, header => header is not null && PlacesIn(header) is not null)
        && !(IsNumbering(Model) && Array.TrueForAll(headers, header => IsInOrder(header!)));

    /// <summary>For shards that go side by side: a name in two of them suggests parts of one table after all.</summary>
    public void NoteSharedName()
    {
        if (context.Options.ShardAxis is not null)
            return;
        Dictionary<string, int> owners = new(AnyCase);
        foreach ((int shard, string[]? header) in headers.Index())
        {
            if (header is null || IsNumbering(header))
                continue;
            foreach (string name in header.Where(name => name.Length > 0))
            {
                if (owners.TryAdd(name, shard) || owners[name] == shard)
                    continue;
                context.Note(
                    $"joined the shards side by side, though {files[owners[name]]} and {files[shard]} both have a "
                    + $"column {name.Quoted()}; --shard-axis columns confirms that, and --shard-axis rows stacks them");
                return;
            }
        }
    }

    /// <summary>
    /// For shards that go one below another: where each has the first one's columns, or null if it can stay as it is.
    /// </summary>
    public int[]?[] Orders()
    {
        int[] named = [.. Enumerable.Range(0, headers.Length).Where(shard => headers[shard] is not null)];
        int[] others = Array.FindAll(named, shard => PlacesIn(headers[shard]!) is null);
        if (others.Length == 0)
            return [.. headers.Select(header => header is null || IsInOrder(header) ? null : PlacesIn(header))];

        int[]?[] asTheyAre = new int[headers.Length][];
        int odd = Array.FindIndex(headers, header => header is not null && header.Length != Model.Length);
        if (odd >= 0)
        {
            // ShardedSource words the refusal of bare columns that differ in count.
            bool countsOnly = IsNumbering(headers[odd]!) || IsNumbering(Model);
            return countsOnly ? asTheyAre : throw Mismatch(odd, ending: "");
        }

        if (FindMovedName(named) is { } moved)
            throw Mismatch(others[0], $", and {moved}; give the columns the same names in every shard");
        if (context.Options.ShardAxis is null)
            Array.ForEach(others, TellMatchedByPlace);
        return asTheyAre;
    }

    /// <summary>Whether the names are a tool's for a bare array: x1, x2, … or 0, 1, … or V1, V2, …</summary>
    private static bool IsNumbering(string[] names)
    {
        Match first = NumberedName().Match(names[0]);
        if (!first.Success)
            return false;
        (string before, string after) = (first.Groups[1].Value, first.Groups[3].Value);
        int start = first.Groups[2].Value == "0" ? 0 : 1;
        return names.Index().All(name => name.Item == $"{before}{start + name.Index}{after}");
    }

    [GeneratedRegex("^([^0-9]*)([01])([^0-9]*)$")]
    private static partial Regex NumberedName();

    private bool IsInOrder(string[] header) => header.SequenceEqual(Model, AnyCase) && !DiffersOnlyInOrder(header);

    /// <summary>Columns a and A may both be there, and have changed places.</summary>
    private bool DiffersOnlyInOrder(string[] header) =>
        !header.SequenceEqual(Model) && PlacesIn(header, StringComparer.Ordinal) is not null;

    /// <summary>Describes a name whose place differs between two of these shards, which are of one width.</summary>
    private string? FindMovedName(int[] named)
    {
        Dictionary<string, (int Shard, int Place)> firstSeen = new(AnyCase);
        foreach (int shard in named)
        {
            foreach ((int place, string name) in headers[shard]!.Index())
            {
                if (name.Length == 0 || firstSeen.TryAdd(name, (shard, place)))
                    continue;

                // One shard may have a name twice.
                (int earlier, int earlierPlace) = firstSeen[name];
                if (AnyCase.Equals(headers[earlier]![place], name))
                    continue;
                return $"{name.Quoted()} is column {earlierPlace + 1} of {files[earlier]} "
                    + $"but column {place + 1} of {files[shard]}";
            }
        }

        return null;
    }

    private void TellMatchedByPlace(int shard) => (context with { Name = files[shard] }).Note(
        $"its columns have other names than those of {files[_model]}, and were matched by their places; "
        + "--shard-axis rows confirms that");

    private int[]? PlacesIn(string[] header)
    {
        if (header.SequenceEqual(Model))
            return [.. Enumerable.Range(0, header.Length)];
        return PlacesIn(header, StringComparer.Ordinal) ?? PlacesIn(header, AnyCase);
    }

    /// <summary>Null unless the header has each of the model's names once, and no other.</summary>
    private int[]? PlacesIn(string[] header, StringComparer comparer)
    {
        Dictionary<string, int> places = new(comparer);
        if (header.Length != Model.Length || !header.Index().All(name => places.TryAdd(name.Item, name.Index)))
            return null;
        int[] order = new int[Model.Length];
        return Model.Index().All(name => places.Remove(name.Item, out order[name.Index])) ? order : null;
    }

    private InvalidInputException Mismatch(int shard, string ending)
    {
        string[] header = headers[shard]!;
        string? extra = header.Except(Model, AnyCase).FirstOrDefault();
        string? lacking = Model.Except(header, AnyCase).FirstOrDefault();
        string cause = (extra, lacking) switch
        {
            (not null, _) => $"has a column {extra.Quoted()}, which {files[_model]} lacks",
            (_, not null) => $"lacks the column {lacking.Quoted()} of {files[_model]}",
            _ => $"cannot be matched with {files[_model]}, since two columns have one name",
        };
        return (context with { Name = files[shard] }).Fault($"this shard {cause}{ending}");
    }
}
