using System.Globalization;

namespace Plumb.Formats;

/// <summary>One of a file's first rows, from which its layout is told.</summary>
internal sealed class SampleRow
{
    /// <summary>Of a very wide row, the first cells tell as much as all. The rest are only counted.</summary>
    private const int KeptCells = 64;

    /// <summary>No more of a cell is needed to tell its look.</summary>
    private const int KeptCellBytes = 1024;

    /// <summary>Where the row starts in the sampled text.</summary>
    public int Start { get; private init; }

    public int End { get; private set; }

    public long Line { get; private init; }

    /// <summary>The count of cells.</summary>
    public int Count { get; private set; }

    /// <summary>The count of cells up to the last that is not empty.</summary>
    public int Extent { get; private set; }

    /// <summary>The count of cells that are not empty.</summary>
    public int Filled { get; private set; }

    /// <summary>The count of numbers among the kept cells.</summary>
    public int Numbers { get; private set; }

    public int QuotedNumbers { get; private set; }

    public bool StartsQuoted { get; private set; }

    public List<string> Cells { get; } = [];

    public List<Look> Looks { get; } = [];

    public bool HasWord => Looks.Contains(Look.Word);

    public static List<SampleRow> Split(ReadOnlySpan<byte> lines, long firstLine, Dialect dialect, int mostRows)
    {
        List<SampleRow> rows = [];
        CellCursor cursor = dialect.Cursor(lines, firstLine);
        while (rows.Count < mostRows && !cursor.HasBrokenQuote && cursor.NextRow())
        {
            SampleRow row = new() { Start = cursor.Position, Line = cursor.Line };
            while (!cursor.RowEnded)
            {
                ReadOnlySpan<byte> cell = cursor.NextCell();
                row.Add(cell, cursor.WasQuoted, dialect);
            }

            row.End = cursor.Position;
            rows.Add(row);
        }

        return rows;
    }

    /// <summary>Whether cells are the whole numbers from the given one on.</summary>
    public static bool CountUp(List<string> cells, int from)
    {
        for (int i = 0; i < cells.Count; i++)
        {
            if (cells[i] != (from + i).ToString(CultureInfo.InvariantCulture))
                return false;
        }

        return true;
    }

    public Look LookAt(int column) => column >= 0 && column < Looks.Count ? Looks[column] : Look.Empty;

    private void Add(ReadOnlySpan<byte> bytes, bool quoted, Dialect dialect)
    {
        if (Count == 0)
            StartsQuoted = quoted;
        Count++;
        if (!bytes.IsEmpty)
        {
            Extent = Count;
            Filled++;
        }

        if (Count > KeptCells)
            return;
        ReadOnlySpan<byte> kept = bytes[..Math.Min(bytes.Length, KeptCellBytes)];
        string cell = TextEncodings.Decode(kept);
        bool spacesSeparateThousands = quoted || dialect.Delimiter != ',';
        Look look = CellLooks.Of(kept, cell, spacesSeparateThousands, dialect.Markers);
        Cells.Add(cell);
        Looks.Add(look);
        if (look == Look.Number)
            Numbers++;
        if (look == Look.Number && quoted)
            QuotedNumbers++;
    }
}
