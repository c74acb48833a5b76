using System.IO.Compression;
using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads and writes matrices. Formats are told by content; every bad input is an <see cref="InvalidInputException"/>.</summary>
internal static class MatrixFile
{
    /// <summary>The files that a path, a glob or a folder stands for, in natural order. "-" is standard input.</summary>
    public static IReadOnlyList<string> Expand(string pathGlobOrFolder) => ShardPaths.Expand(pathGlobOrFolder);

    /// <summary>The whole matrix, memory-mapped where it can be. Sparse data is compressed along the long side.</summary>
    public static MatrixData Read(string pathGlobOrFolder, ReadOptions options, CancellationToken cancellation = default) =>
        Read(Expand(pathGlobOrFolder), options, cancellation);

    public static MatrixData Read(IReadOnlyList<string> shards, ReadOptions options, CancellationToken cancellation = default)
    {
        IMatrixSource source = Load(shards, DataFile.ContextOf(shards, options, StoreFactory.Memory, cancellation));
        return source as MatrixData ?? source.Fill(joined => WholeMatrix.Read(joined, joined.Shape.LongAxis, owner: joined));
    }

    /// <summary>A matrix that may be larger than memory. What has no random access is first converted into files that go with the source.</summary>
    public static IMatrixSource Open(string pathGlobOrFolder, ReadOptions options, string spoolDirectory, CancellationToken cancellation = default) =>
        Open(Expand(pathGlobOrFolder), options, spoolDirectory, cancellation);

    public static IMatrixSource Open(IReadOnlyList<string> shards, ReadOptions options, string spoolDirectory, CancellationToken cancellation = default) =>
        Load(shards, DataFile.ContextOf(shards, options, new StoreFactory(spoolDirectory), cancellation));

    /// <summary>Refuses an unknown extension, or a place where no file can be made.</summary>
    public static void CheckWritable(string path)
    {
        AtomicFile.CheckWritable(path);
        FormatOf(path);
    }

    /// <summary>The format that a path's extension asks for. A device, such as /dev/stdout, gets CSV.</summary>
    public static FileFormat FormatOf(string path) => (Path.GetExtension(IsGzip(path) ? path[..^3] : path).ToLowerInvariant(), IsGzip(path)) switch
    {
        (".csv", _) => FileFormat.Csv,
        (".tsv" or ".tab", _) => FileFormat.Tsv,
        (".txt" or ".dat", _) => FileFormat.Text,
        (".mtx" or ".mm", _) => FileFormat.MatrixMarket,
        (".npy", false) => FileFormat.Npy,
        (".npz", false) => FileFormat.Npz,
        (".parquet" or ".pq", false) => FileFormat.Parquet,
        ("", false) when AtomicFile.IsDevice(path) => FileFormat.Csv,
        _ => throw new InvalidInputException($"{path}: the extension does not name a format; use .npy, .npz or .parquet, or .csv, .tsv, .txt or .mtx with or without .gz"),
    };

    /// <summary>Writes in the format of the extension, whole or not at all.</summary>
    public static void Write(string path, IMatrixSource matrix, CancellationToken cancellation = default)
    {
        using AtomicFile file = Stage(path, matrix, cancellation);
        file.Commit();
    }

    /// <summary>Writes the file but leaves it to the caller to commit, so that several outputs can appear together or not at all.</summary>
    public static AtomicFile Stage(string path, IMatrixSource matrix, CancellationToken cancellation = default)
    {
        FileFormat format = FormatOf(path);
        return AtomicFile.Stage(path, stream =>
        {
            if (IsGzip(path))
                WriteGzip(stream, format, matrix, cancellation);
            else
                Write(stream, format, matrix, cancellation);
        });
    }

    /// <summary>Writes synchronously to a stream, which need not seek and is left open.</summary>
    public static void Write(Stream stream, FileFormat format, IMatrixSource matrix, CancellationToken cancellation = default)
    {
        switch (format)
        {
            case FileFormat.Npy: NpyWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.Npz: NpzWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.Parquet: ParquetMatrixWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.MatrixMarket: MatrixMarketWriter.Write(stream, matrix, cancellation); break;
            default: DenseTextWriter.WriteDelimited(stream, matrix, format == FileFormat.Csv ? ',' : format == FileFormat.Tsv ? '\t' : ' ', cancellation); break;
        }

        stream.Flush();
    }

    public static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    private static void WriteGzip(Stream stream, FileFormat format, IMatrixSource matrix, CancellationToken cancellation)
    {
        // The fastest level has no entropy coding, which is all that shrinks digits.
        using GZipStream gzip = new(stream, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true);
        Write(gzip, format, matrix, cancellation);
    }

    private static IMatrixSource Load(IReadOnlyList<string> shards, ReadContext context)
    {
        using ShardSet set = new(context, keepLabels: false);
        DataFile.ForEach(shards, context, set.Add);
        return context.Guard(set.Join);
    }
}
