using Plumb.Data;

namespace Plumb.Formats;

internal static class MatrixMarketReader
{
    public static IMatrixSource Read(TextInput text)
    {
        MatrixMarketHeader header = MatrixMarketHeader.Read(text);

        // No entry takes less than two bytes.
        if (header.Entries > text.Length)
            throw text.Context.Fault($"the file is truncated: it declares {header.Entries} entries, but has only {text.Length} bytes");
        return header.IsCoordinate ? new CoordinateReader(header, text).Read() : new ArrayReader(header, text).Read();
    }

    /// <summary>Too many entries are refused at once, and too few at the end.</summary>
    public static void CheckCount(MatrixMarketHeader header, long found, bool ended, ReadContext context)
    {
        if (found > header.Entries)
            throw context.Fault($"the file has more entries than the {header.Entries} that its size line declares");
        if (ended && found < header.Entries)
            throw context.Fault($"the file is truncated: it declares {header.Entries} entries, but has {found}");
    }
}
