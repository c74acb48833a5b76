using Plumb.Data;

namespace Plumb.Formats;

internal static class ParquetMatrixReader
{
    public static IMatrixSource Read(InputFile input) => throw new NotImplementedException();
}

internal static class ParquetMatrixWriter
{
    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation) => throw new NotImplementedException();
}
