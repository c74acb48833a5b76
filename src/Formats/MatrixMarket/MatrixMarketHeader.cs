namespace Plumb.Formats;

/// <summary>The banner, and the size line below it.</summary>
internal sealed record MatrixMarketHeader : MatrixMarketBanner
{
    public const byte Comment = (byte)'%';

    /// <summary>More than any file holds, and few enough that their bytes can be counted in a long.</summary>
    private const long MostArrayEntries = 1_000_000_000_000_000;

    private MatrixMarketHeader(MatrixMarketBanner banner, WordCursor sizeLine)
        : base(banner)
    {
        long longestSide = IsCoordinate ? Limits.SparseSide : MostArrayEntries;
        Rows = ReadSize(ref sizeLine, "rows", 1, longestSide);
        Columns = IsVector ? 1 : ReadSize(ref sizeLine, "columns", 1, longestSide);
        if (Symmetry != Symmetry.General && Rows != Columns)
            throw sizeLine.Fault($"a matrix with a symmetry must be square, but this one is {Rows} x {Columns}");
        if (!IsCoordinate && Rows > MostArrayEntries / Columns)
        {
            throw sizeLine.Fault(
                $"the file is truncated: it cannot hold the {Rows} x {Columns} numbers that it declares");
        }

        Entries = IsCoordinate ? ReadSize(ref sizeLine, "entries", 0, long.MaxValue) : ArrayEntries();
        if (!sizeLine.AtLineEnd)
        {
            throw sizeLine.Fault(
                $"{sizeLine.Word.Quoted()} is one number too many for the size line of this kind of matrix");
        }
    }

    public long Rows { get; }

    public long Columns { get; }

    /// <summary>The count of lines that follow.</summary>
    public long Entries { get; }

    public static MatrixMarketHeader Read(TextInput text)
    {
        MatrixMarketBanner banner = ReadBanner(text);
        while (text.TryReadLine(out ReadOnlySpan<byte> line))
        {
            byte[] wholeLine = [.. line, (byte)'\n'];
            WordCursor cursor = new(wholeLine, text.Line - 1, Comment, text.Context);
            if (cursor.NextLine())
                return new MatrixMarketHeader(banner, cursor);
        }

        throw text.Context.Fault("the file is truncated: it ends before the line with the matrix's size");
    }

    /// <summary>Refuses too many entries, which shows before the file ends.</summary>
    public void CheckNoMore(long found, ReadContext context)
    {
        if (found > Entries)
            throw context.Fault($"the file has more entries than the {Entries} that its size line declares");
    }

    public void CheckNoFewer(long found, ReadContext context)
    {
        if (found < Entries)
            throw context.Fault($"the file is truncated: it declares {Entries} entries, but has {found}");
    }

    private static long ReadSize(ref WordCursor cursor, string what, long least, long most)
    {
        if (cursor.TryIndex(least, most, out long size))
            return size;
        string found = cursor.AtLineEnd ? "missing" : cursor.Word.Quoted();
        throw cursor.Fault($"the number of {what} should be from {least} to {most}, but is {found}");
    }

    /// <summary>With a symmetry, an array lists only the lower triangle, and a skew one not its diagonal.</summary>
    private long ArrayEntries() => Symmetry switch
    {
        Symmetry.General => Rows * Columns,
        Symmetry.Skew => Rows * (Rows - 1) / 2,
        _ => Rows * (Rows + 1) / 2,
    };
}
