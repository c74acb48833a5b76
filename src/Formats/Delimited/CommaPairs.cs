namespace Plumb.Formats;

/// <summary>
/// Finds the columns in which a comma that was taken for the decimal mark may rather join two answers, as in "1,2".
/// </summary>
internal static class CommaPairs
{
    /// <summary>So many cells with a comma show what each column's are like.</summary>
    private const int EnoughCells = 500;

    /// <summary>Among other columns with decimal commas, fewer pairs may ascend by chance.</summary>
    private const int TellingPairs = 3;

    /// <summary>The first such cell of each such column, which counts from 0 in the file.</summary>
    public static IEnumerable<(int Column, string Cell)> Find(CellCursor cursor, byte delimiter)
    {
        List<(int Column, string Cell)> cells = [];
        while (cells.Count < EnoughCells && cursor.NextRow())
        {
            for (int column = 0; !cursor.RowEnded; column++)
            {
                ReadOnlySpan<byte> cell = cursor.NextCell();
                if (cell is [>= (byte)'0' and <= (byte)'9' or (byte)'-', ..] && cell.Contains((byte)','))
                    cells.Add((column, TextEncodings.Decode(cell)));
            }
        }

        ILookup<int, string> columns = cells.ToLookup(found => found.Column, found => found.Cell);
        return columns
            .Where(column => MayBeLists([.. column], isAlone: columns.Count == 1, delimiter))
            .Select(column => (column.Key, column.First()));
    }

    private static bool MayBeLists(string[] cells, bool isAlone, byte delimiter)
    {
        string[][] lists = Array.ConvertAll(cells, cell => cell.Split(','));
        if (!lists.All(list => list.All(IsChoice)))
            return false;

        // A file with commas between its cells seldom has them for decimal marks.
        if (isAlone && delimiter == ',')
            return true;
        bool ascend = lists.All(list => string.CompareOrdinal(list[0].PadLeft(2), list[1].PadLeft(2)) < 0);
        bool areHalves = lists.All(list => list[1] == "5");
        return ascend && !areHalves && (isAlone || lists.Length >= TellingPairs);
    }

    private static bool IsChoice(string item) => item is [>= '1' and <= '9'] or ['1' or '2', >= '0' and <= '9'];
}
