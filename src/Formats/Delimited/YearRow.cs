using System.Globalization;

namespace Plumb.Formats;

/// <summary>A first row of years is read as data, as any row of numbers is. It may well belong to the header.</summary>
internal static class YearRow
{
    private const int FirstYear = 1900;
    private const int LastYear = 2100;

    /// <summary>With fewer rows, the first may stand out by chance.</summary>
    private const int TellingRows = 4;

    /// <summary>Tells the user if the first row's numbers are all years, and their columns have no other.</summary>
    public static void NoteDoubt(List<SampleRow> rows, bool hasHeader, ReadContext context)
    {
        ReadOptions options = context.Options;
        bool isSettled = options.HeaderRows is not null || options.Header == false;
        if (isSettled || rows.Count < TellingRows)
            return;
        SampleRow first = rows[0];
        int[] columns = [.. Enumerable.Range(0, first.Cells.Count).Where(column => HasYear(first, column))];
        if (columns.Length < 2 || columns.Length < first.Numbers)
            return;
        if (rows.Skip(1).Any(row => columns.Any(column => HasYear(row, column))))
            return;
        string advice = hasHeader
            ? "--header-rows 2, and if not, --header-rows 1"
            : "--header yes, and if not, --header no";
        context.Note($"read the years on line {first.Line} as data; if they belong to the header, give {advice}");
    }

    private static bool HasYear(SampleRow row, int column) =>
        column < row.Cells.Count
        && int.TryParse(row.Cells[column], NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && number is >= FirstYear and <= LastYear;
}
