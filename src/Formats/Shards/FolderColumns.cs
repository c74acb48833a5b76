using System.Globalization;

namespace Plumb.Formats;

/// <summary>The columns that a matrix gets from the names of its shards' Hive folders.</summary>
internal static class FolderColumns
{
    /// <summary>For each shard, the numbers that end its rows. Tells the user what becomes of each key.</summary>
    /// <param name="cells">Each shard's folders.</param>
    /// <param name="header">The first shard's own columns, among which a key may be already.</param>
    /// <param name="takesKeys">Whether the shards can be given further columns.</param>
    /// <param name="context">That of all the shards together.</param>
    public static List<double>[] ValuesOf(
        IReadOnlyList<FolderCell[]> cells, string[]? header, bool takesKeys, ReadContext context)
    {
        List<double>[] values = [.. cells.Select(_ => new List<double>())];
        IEnumerable<string> settled = [.. header ?? [], .. context.Options.DropColumns ?? []];
        foreach (string key in cells[0].Where(cell => !settled.Any(cell.HasKey)).Select(cell => cell.Key))
        {
            string[] texts = [.. cells.Select(shard => Array.Find(shard, cell => cell.Key == key)!.Value)];
            string subject = $"{key.Quoted()} in the folders' names";
            if (!takesKeys)
            {
                context.Note($"left out {subject}, which only a matrix of named columns takes as another");
            }
            else if (Array.Find(texts, text => NumberIn(text) is null) is { } word)
            {
                string shown = word.Length == 0 ? "a null" : word.Quoted();
                context.Note($"left out {subject}, since {shown} is no number; --drop-columns does so without a note");
            }
            else
            {
                context.Note($"added {subject} as a last column; --drop-columns {key.Quoted()} leaves it out");
                foreach ((List<double> numbers, string text) in values.Zip(texts))
                    numbers.Add(NumberIn(text)!.Value);
            }
        }

        return values;
    }

    private static double? NumberIn(string text)
    {
        if (bool.TryParse(text, out bool truth))
            return truth ? 1 : 0;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && double.IsFinite(number) ? number : null;
    }
}
