using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads and writes matrices. Formats are told by content; every bad input is an <see cref="InvalidInputException"/>.</summary>
internal static class MatrixFile
{
    /// <summary>The files that a path, a glob or a folder stands for, in natural order. "-" is standard input.</summary>
    public static IReadOnlyList<string> Expand(string pathGlobOrFolder) => throw new NotImplementedException();

    /// <summary>The whole matrix, memory-mapped where it can be. Sparse data is compressed along the long side.</summary>
    public static MatrixData Read(string pathGlobOrFolder, ReadOptions options, CancellationToken cancellation = default) =>
        Read(Expand(pathGlobOrFolder), options, cancellation);

    public static MatrixData Read(IReadOnlyList<string> shards, ReadOptions options, CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>A matrix that may be larger than memory. What has no random access is first converted into files that go with the source.</summary>
    public static IMatrixSource Open(string pathGlobOrFolder, ReadOptions options, string spoolDirectory, CancellationToken cancellation = default) =>
        Open(Expand(pathGlobOrFolder), options, spoolDirectory, cancellation);

    public static IMatrixSource Open(IReadOnlyList<string> shards, ReadOptions options, string spoolDirectory, CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>Refuses an unknown extension, or a place where no file can be made.</summary>
    public static void CheckWritable(string path) => throw new NotImplementedException();

    /// <summary>Writes in the format of the extension, whole or not at all.</summary>
    public static void Write(string path, IMatrixSource matrix, CancellationToken cancellation = default) => throw new NotImplementedException();

    /// <summary>Writes synchronously to a stream, which need not seek and is left open.</summary>
    public static void Write(Stream stream, FileFormat format, IMatrixSource matrix, CancellationToken cancellation = default) => throw new NotImplementedException();
}
