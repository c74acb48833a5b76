namespace Plumb.Formats;

/// <summary>Tells a header's further rows, such as units or a survey's questions, from data.</summary>
internal static class LowerHeaderRows
{
    /// <summary>More rows of words than this are rather data with something wrong in it.</summary>
    private const int MostRows = 5;

    /// <summary>How many rows from the given one on, which is right below the names, belong to the header.</summary>
    public static int Count(Sample sample, int from, int shift)
    {
        List<SampleRow> rows = sample.Rows;
        int count = 0;
        while (from + count < rows.Count && HasWordsForNumbers(sample, from + count, shift))
            count++;
        if (count is 0 or > MostRows)
            return 0;

        // In a lone column of numbers, a word is more likely a stray one.
        if (sample.Body.NumericColumns.Count == 1 && !rows.GetRange(from, count).Exists(HoldsImportIds))
            return 0;

        // Below its levels of column names, pandas gives the name of the index a row of its own.
        bool namesIndex = rows.ElementAtOrDefault(from + count) is { Extent: 1, HasWord: true, Count: > 1 };
        return namesIndex ? count + 1 : count;
    }

    public static bool HoldsUnits(SampleRow row) =>
        row.Numbers == 0 && row.HasWord && row.Cells.TrueForAll(IsUnitOrNone);

    private static bool IsUnitOrNone(string cell) => cell is "" or "-" or ['(', .., ')'] or ['[', .., ']'];

    /// <summary>The third row of an export from Qualtrics.</summary>
    private static bool HoldsImportIds(SampleRow row) =>
        row.Cells.Exists(cell => cell.StartsWith('{') && cell.Contains("ImportId", StringComparison.Ordinal));

    /// <summary>Whether a row has names, and no number, where numbers belong. A word that recurs is a marker.</summary>
    private static bool HasWordsForNumbers(Sample sample, int place, int shift)
    {
        SampleRow row = sample.Rows[place];
        if (row.Extent + shift > sample.Width)
            return false;
        bool hasName = false;
        foreach (int column in sample.Body.NumericColumns)
        {
            Look look = row.LookAt(column - shift);
            if (look == Look.Number)
                return false;
            if (!look.IsText())
                continue;
            string cell = row.Cells[column - shift];
            if (sample.Body.Any(data => data.Cells[column] == cell))
                return false;
            hasName |= look == Look.Word && HeaderSearch.IsName(cell);
        }

        return hasName;
    }
}
