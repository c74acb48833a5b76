using System.Text;

namespace Plumb.Formats;

/// <summary>What a cell looks like before the file's decimal mark is known.</summary>
internal enum Look
{
    Empty,
    Missing,
    Number,
    Word,

    /// <summary>Neither a number nor a word: a date, say.</summary>
    Other,
}

/// <summary>One of a file's first rows, from which its layout is told. Of a very wide row only the first cells are kept.</summary>
internal sealed class SampleRow
{
    private const int KeptCells = 64;

    public int Start { get; private init; }

    public int End { get; private set; }

    public long Line { get; private init; }

    public int Count { get; private set; }

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Extent { get; private set; }

    public int Filled { get; private set; }

    public int Numbers { get; private set; }

    public bool StartsQuoted { get; private set; }

    public List<string> Cells { get; } = [];

    public List<Look> Looks { get; } = [];

    public static List<SampleRow> Split(ReadOnlySpan<byte> lines, long firstLine, byte delimiter, int mostRows)
    {
        List<SampleRow> rows = [];
        for (CellCursor cursor = new(lines, firstLine, delimiter); rows.Count < mostRows && !cursor.HasBrokenQuote && cursor.NextRow();)
        {
            SampleRow row = new() { Start = cursor.Position, Line = cursor.Line };
            while (!cursor.RowEnded)
                row.Add(cursor.NextCell(), cursor.WasQuoted, delimiter);
            row.End = cursor.Position;
            rows.Add(row);
        }

        return rows;
    }

    public Look LookAt(int column) => column >= 0 && column < Looks.Count ? Looks[column] : Look.Empty;

    private static Look Classify(ReadOnlySpan<byte> bytes, string cell, bool spacesMayGroup)
    {
        if (DecimalParser.Parse(bytes, 0, (byte)'.', out _) == bytes.Length || Ascii.EqualsIgnoreCase(bytes, "true"u8) || Ascii.EqualsIgnoreCase(bytes, "false"u8))
            return Look.Number;
        CellKind kind = CellText.Read(cell, NumberStyle.Point, out _);
        kind = kind == CellKind.Text ? CellText.Read(cell, NumberStyle.Comma, out _) : kind;
        return kind switch
        {
            CellKind.Empty => Look.Empty,
            CellKind.Missing => Look.Missing,

            // "1," and ",5" are what a wrong delimiter leaves.
            CellKind.Real when cell[0] == ',' || cell[^1] == ',' || (!spacesMayGroup && cell.Contains(' ', StringComparison.Ordinal)) => Look.Other,
            CellKind.Text when cell is ['#', .., '!' or '?'] => Look.Missing,
            CellKind.Text => HasLetter(cell) ? Look.Word : Look.Other,
            _ => Look.Number,
        };
    }

    private static bool HasLetter(string cell)
    {
        foreach (Rune rune in cell.EnumerateRunes())
        {
            if (Rune.IsLetter(rune))
                return true;
        }

        return false;
    }

    private void Add(ReadOnlySpan<byte> bytes, bool quoted, byte delimiter)
    {
        const int LongestCell = 1024;
        StartsQuoted |= quoted && Count == 0;
        Count++;
        if (!bytes.IsEmpty)
            (Extent, Filled) = (Count, Filled + 1);
        if (Count > KeptCells)
            return;
        bytes = bytes[..Math.Min(bytes.Length, LongestCell)];
        Cells.Add(TextInput.Decode(bytes));
        Looks.Add(Classify(bytes, Cells[^1], quoted || delimiter != ','));
        Numbers += Looks[^1] == Look.Number ? 1 : 0;
    }
}
