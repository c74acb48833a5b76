using Plumb.Data;

namespace Plumb.Formats;

internal static class MatrixMarketReader
{
    public static IMatrixSource Read(TextInput text)
    {
        MatrixMarketHeader header = MatrixMarketHeader.Read(text);

        // Room is reserved by the declared count, so the file's size has to vouch for it.
        if (header.Entries > text.Length)
        {
            throw text.Context.Fault(
                $"the file is truncated: it declares {header.Entries} entries, but has only {text.Length} bytes");
        }

        IMatrixSource matrix = header.IsCoordinate
            ? new CoordinateReader(header, text).Read()
            : new ArrayReader(header, text).Read();
        return ColumnSubset.Of(matrix, text.Context);
    }
}
