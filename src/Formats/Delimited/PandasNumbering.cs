namespace Plumb.Formats;

/// <summary>Tells the 0,1,2 that pandas writes above a bare array from a row of data.</summary>
internal static class PandasNumbering
{
    /// <summary>With no more rows than this, the look of the numbers proves nothing.</summary>
    private const int FewRows = 5;

    /// <summary>Whether the numbering follows an empty cell, below which the index starts.</summary>
    public static bool StandsAboveIndex(SampleRow row, List<SampleRow> rows)
    {
        bool isNumbering = row.Count > 1 && row.Cells[0].Length == 0 && SampleRow.CountUp(row.Cells[1..], from: 0);
        return isNumbering && rows.Count > 1 && rows[1].Cells[0] == "0";
    }

    /// <summary>
    /// Without an index, two signs must agree: it counts beyond 0,1, and every number below is written as a float.
    /// </summary>
    public static bool IsFirstRow(List<SampleRow> rows, ReadContext context)
    {
        SampleRow first = rows[0];
        if (rows.Count < 2 || !SampleRow.CountUp(first.Cells, from: 0))
            return false;
        bool countsFar = first.Count > 2;
        bool floatsBelow = rows[1..].TrueForAll(row => row.Cells.TrueForAll(IsFloatOrEmpty));
        bool bothSigns = countsFar && floatsBelow;
        string numbering = string.Join(',', first.Cells).Quoted();
        if (rows.Count <= FewRows)
        {
            if (!bothSigns)
                return false;
            throw context.Fault(
                first.Line,
                $"{numbering} may be data, or column numbers from pandas; settle it with --header no or --header yes");
        }

        string took = $"took {numbering} on line {first.Line}";
        if (bothSigns)
            context.Note($"{took} for column numbers from pandas; --header no keeps it as data");
        else if (countsFar || floatsBelow)
            context.Note($"{took} for data; if it numbers the columns, as pandas does, give --header yes");
        return bothSigns;
    }

    private static bool IsFloatOrEmpty(string cell) => cell.Length == 0 || cell.AsSpan().ContainsAny('.', ',', 'e');
}
