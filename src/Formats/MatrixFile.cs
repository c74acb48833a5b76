using System.IO.Compression;
using Plumb.Data;

namespace Plumb.Formats;

/// <summary>
/// Reads and writes matrices. Formats are told by content; every bad input is an <see cref="InvalidInputException"/>.
/// </summary>
internal static class MatrixFile
{
    /// <summary>The fastest level with entropy coding, which is all that shrinks digits.</summary>
    private const int GzipLevel = 2;

    /// <summary>
    /// The files that a path, a glob or a folder stands for, in natural order. "-" is standard input.
    /// </summary>
    public static IReadOnlyList<Shard> Expand(string pathGlobOrFolder) => ShardPaths.Expand(pathGlobOrFolder);

    /// <summary>The whole matrix, mapped where it can be. Sparse data is compressed along the long side.</summary>
    public static MatrixData Read(
        string pathGlobOrFolder, ReadOptions options, CancellationToken cancellation = default) =>
        Read(Expand(pathGlobOrFolder), options, cancellation);

    public static MatrixData Read(
        IReadOnlyList<Shard> shards, ReadOptions options, CancellationToken cancellation = default)
    {
        IMatrixSource source = Load(shards, options, StoreFactory.Memory, cancellation);
        if (source is MatrixData atHand)
            return atHand;
        return source.DisposeOnFailure(joined => WholeMatrix.Read(joined, joined.Shape.LongAxis, owner: joined));
    }

    /// <summary>
    /// A matrix that may be larger than memory. What has no random access is first converted into spool files, which go
    /// when the source is disposed.
    /// </summary>
    public static IMatrixSource Open(
        string pathGlobOrFolder,
        ReadOptions options,
        string spoolDirectory,
        CancellationToken cancellation = default) =>
        Open(Expand(pathGlobOrFolder), options, spoolDirectory, cancellation);

    public static IMatrixSource Open(
        IReadOnlyList<Shard> shards,
        ReadOptions options,
        string spoolDirectory,
        CancellationToken cancellation = default) =>
        Load(shards, options, new StoreFactory(spoolDirectory), cancellation);

    public static bool IsNpy(ReadOnlySpan<byte> file) => file.StartsWith(Signatures.Npy);

    /// <summary>An .npy file that is in memory, read as one on disk would be. Its bytes may be changed.</summary>
    public static IMatrixSource ReadNpy(ArraySegment<byte> file, string name, ReadOptions options)
    {
        var context = ReadContext.Named(name, options);
        return context.Guard(() => MarkedEntries.Refuse(NpyReader.Read(file, context), context));
    }

    /// <summary>Refuses an unknown extension, or a place where no file can be made.</summary>
    public static void CheckWritable(string path)
    {
        AtomicFile.CheckWritable(path);
        if (FormatOf(path) == FileFormat.Parquet && ArrowLibrary.Obstacle is { } obstacle)
            throw new InvalidInputException($"{path}: cannot be written: {obstacle}");
    }

    /// <summary>The format that a path's extension asks for. A device, such as /dev/stdout, gets CSV.</summary>
    public static FileFormat FormatOf(string path) => FileNames.ExtensionOf(path) switch
    {
        ".csv" => FileFormat.Csv,
        ".tsv" or ".tab" => FileFormat.Tsv,
        ".txt" or ".dat" => FileFormat.Text,
        ".mtx" or ".mm" => FileFormat.MatrixMarket,
        _ when IsGzip(path) => throw UnknownExtension(path), // only text is compressed
        ".npy" => FileFormat.Npy,
        ".npz" => FileFormat.Npz,
        ".parquet" or ".pq" => FileFormat.Parquet,
        "" when AtomicFile.IsDevice(path) => FileFormat.Csv,
        _ => throw UnknownExtension(path),
    };

    public static bool IsGzip(string path) => FileNames.IsGzip(path);

    /// <summary>Writes in the format of the extension, whole or not at all.</summary>
    public static void Write(string path, IMatrixSource matrix, CancellationToken cancellation = default)
    {
        using AtomicFile file = Stage(path, matrix, cancellation);
        file.Commit();
    }

    /// <summary>Writes the file for the caller to commit, so that several appear together or not at all.</summary>
    public static AtomicFile Stage(string path, IMatrixSource matrix, CancellationToken cancellation = default)
    {
        FileFormat format = FormatOf(path);
        return AtomicFile.Stage(path, stream =>
        {
            using GZipStream? gzip = IsGzip(path) ? Compress(stream) : null;
            Write(gzip ?? stream, format, matrix, cancellation);
        });
    }

    /// <summary>Writes synchronously to a stream, which need not seek and is left open.</summary>
    public static void Write(
        Stream stream, FileFormat format, IMatrixSource matrix, CancellationToken cancellation = default)
    {
        switch (format)
        {
            case FileFormat.Npy: NpyWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.Npz: NpzWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.Parquet: ParquetMatrixWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.MatrixMarket: MatrixMarketWriter.Write(stream, matrix, cancellation); break;
            case FileFormat.Csv: DenseTextWriter.WriteDelimited(stream, matrix, ',', cancellation); break;
            case FileFormat.Tsv: DenseTextWriter.WriteDelimited(stream, matrix, '\t', cancellation); break;
            default: DenseTextWriter.WriteDelimited(stream, matrix, ' ', cancellation); break;
        }

        stream.Flush();
    }

    private static GZipStream Compress(Stream stream) =>
        new(stream, new ZLibCompressionOptions { CompressionLevel = GzipLevel }, leaveOpen: true);

    private static InvalidInputException UnknownExtension(string path) => new(
        $"{path}: the extension does not name a format; "
        + "use .npy, .npz or .parquet, or .csv, .tsv, .txt or .mtx with or without .gz");

    private static IMatrixSource Load(
        IReadOnlyList<Shard> shards, ReadOptions options, StoreFactory stores, CancellationToken cancellation)
    {
        ReadContext context = DataFile.ContextOf(shards, options, stores, cancellation);
        using ShardNotes? notes = context.ShardNotes;
        using ShardSet set = new(context, keepLabels: false);
        DataFile.ForEach(shards, context, set.Add);
        return context.Guard(() => MarkedEntries.Refuse(set.Join(), context));
    }
}
