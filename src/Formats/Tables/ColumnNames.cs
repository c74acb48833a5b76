using System.Globalization;

namespace Plumb.Formats;

/// <summary>A column that a request wants: its place in the file, and whether it is to be categorical.</summary>
internal readonly record struct WantedColumn(int Index, bool Categorical);

/// <summary>Finds a column by a name as a person types it.</summary>
/// <param name="names">The columns' names, in the file's order.</param>
/// <param name="file">What messages call the file.</param>
/// <param name="advice">Ends the message for a name that is not there.</param>
internal sealed class ColumnNames(string[] names, string file, string advice = "")
{
    private const int ShownNames = 12;

    /// <summary>A suggestion may differ in one letter of three, and in no more than this.</summary>
    private const int MostEdits = 3;

    public string[] Names => names;

    /// <summary>How many of the file's columns, such as an index, stand before the first of these.</summary>
    public int ColumnsBefore { get; init; }

    /// <summary>These columns, and more behind them.</summary>
    public ColumnNames With(IEnumerable<string> more) =>
        new([.. names, .. more], file, advice) { ColumnsBefore = ColumnsBefore };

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
            string stem = header[i].Length > 0 ? header[i] : names[i];
            string name = stem;
            while (repeats.ContainsKey(name))
            {
                repeats[stem]++;
                name = $"{stem}.{repeats[stem]}";
            }

            repeats.Add(name, 0);
            names[i] = name;
            if (name != stem && repeats[stem] == 1)
                context.Note($"more than one column is named {stem.Quoted()}; the second goes by {name.Quoted()}");
        }

        return names;
    }

    /// <summary>
    /// The place of the exact name; failing that, of the one that differs only in letter case, or else only in spaces,
    /// underscores, points and hyphens.
    /// </summary>
    public int Find(string name)
    {
        int exact = Array.IndexOf(names, name);
        if (exact >= 0)
            return exact;
        return FindAlike(name, Lowered) ?? FindAlike(name, Squeezed) ?? throw NotFound(name);
    }

    /// <summary>
    /// The place of a column that is given by its name, or else by its number in the file. It is negative for one of
    /// the <see cref="ColumnsBefore"/>.
    /// </summary>
    public int FindByNameOrNumber(string given)
    {
        if (NumberOf(given) is not { } number || names.Contains(given))
            return Find(given);
        long columns = ColumnsBefore + names.Length;
        if (number < 1 || number > columns)
            throw new InvalidInputException($"{file}: {NoSuchNumber(number, columns)}");
        return (int)number - 1 - ColumnsBefore;
    }

    public static long? NumberOf(string given) =>
        long.TryParse(given, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;

    public static string NoSuchNumber(long number, long columns) =>
        $"there is no column {number}; the columns are counted from 1 to {columns}";

    /// <summary>The columns that a request wants, in the file's order.</summary>
    public List<WantedColumn> Select(TableRequest request)
    {
        HashSet<int> categorical = [.. request.Categorical.Select(Find)];
        IEnumerable<int> wanted = request.Columns?.Select(Find).Distinct().Order() ?? Enumerable.Range(0, names.Length);
        HashSet<int> unread = [.. request.Excluded.Select(Find), .. request.Dropped.Select(FindByNameOrNumber)];
        return [.. wanted.Except(unread).Select(index => new WantedColumn(index, categorical.Contains(index)))];
    }

    private static string Lowered(string name) => Labels.Clean(name).ToLowerInvariant();

    private static string Squeezed(string name) => string.Concat(Lowered(name).Where(letter => !IsFiller(letter)));

    private static bool IsFiller(char letter) => char.IsWhiteSpace(letter) || letter is '_' or '.' or '-' or '#';

    private int? FindAlike(string name, Func<string, string> simplify)
    {
        string wanted = simplify(name);
        int[] matches = [.. Enumerable.Range(0, names.Length).Where(i => simplify(names[i]) == wanted)];
        return matches switch
        {
            [] => null,
            [int only] => only,
            [int one, int other, ..] => throw new InvalidInputException(
                $"{file}: {name.Quoted()} could be the column {names[one].Quoted()} or {names[other].Quoted()}"),
        };
    }

    private InvalidInputException NotFound(string name)
    {
        // There is advice only where the names are made up, and a guess among those would not help.
        string? guess = advice.Length == 0 ? Guess(Squeezed(name)) : null;
        string help = guess is null ? Listing() : $"did you mean {guess.Quoted()}?";
        return new InvalidInputException($"{file}: there is no column {name.Quoted()}; {help}{advice}");
    }

    /// <summary>The name within a few edits of the wanted one, or else one that contains it.</summary>
    private string? Guess(string wanted)
    {
        int allowedEdits = Math.Min(MostEdits, wanted.Length / 3);
        string? nearest = names.Where(IsOfLikeLength).MinBy(Edits);
        if (nearest is not null && Edits(nearest) <= allowedEdits)
            return nearest;

        // One or two letters are within too many names.
        if (wanted.Length <= 2)
            return null;
        return Array.Find(names, name => Squeezed(name).Contains(wanted, StringComparison.Ordinal));

        bool IsOfLikeLength(string name) => Math.Abs(Squeezed(name).Length - wanted.Length) <= allowedEdits;

        int Edits(string name) => EditDistance.Between(wanted, Squeezed(name));
    }

    private string Listing()
    {
        string shown = string.Join(", ", names.Take(ShownNames).Select(Quoting.Quoted));
        string rest = names.Length > ShownNames ? $" and {names.Length - ShownNames} more" : "";
        return $"the columns are {shown}{rest}";
    }
}
