namespace Plumb.Formats;

internal enum Container
{
    Text,
    Npy,
    Zip,
    Parquet,
}

/// <summary>A file or a pipe, open for reading and already out of its gzip wrapper.</summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private readonly Stream? _gunzip;
    private Stream? _source;

    public InputFile(string path, ReadContext context)
    {
        Context = context;
        string name = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        Extension = Path.GetExtension(name).ToLowerInvariant();
        _source = path is StandardInput or "/dev/stdin"
            ? Console.OpenStandardInput()
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        try
        {
            Content = new PeekStream(_source);
            if (Content.Head is [0x1F, 0x8B, ..])
                Content = new PeekStream(_gunzip = new GunzipStream(Content, context));
            else if (_source is FileStream { CanSeek: true, Length: > 0 })
                Length = _source.Length;
            Container = Identify(Content.Head);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ReadContext Context { get; }

    /// <summary>In lower case, with its dot, and without ".gz".</summary>
    public string Extension { get; }

    public PeekStream Content { get; }

    /// <summary>Null for a pipe and for compressed data.</summary>
    public long? Length { get; }

    public Container Container { get; }

    /// <summary>The whole content with random access: the file itself, or else a spooled copy. The caller disposes it.</summary>
    public FileStore TakeFile()
    {
        if (Length is null)
            return Context.Stores.Spool(Content, Context.Cancellation);
        FileStore file = new((FileStream)_source!);
        _source = null;
        return file;
    }

    public void Dispose()
    {
        _gunzip?.Dispose();
        _source?.Dispose();
    }

    private static string? Foreign(ReadOnlySpan<byte> head) => head switch
    {
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
        [0x80, >= 2 and <= 5, ..] => "a Python pickle",
        [0xFD, (byte)'7', (byte)'z', ..] => "xz-compressed data",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd-compressed data",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] => "bzip2-compressed data",
        _ when head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) > 0 => "a MATLAB file",
        _ when head.StartsWith("ARROW1"u8) => "an Arrow file",
        _ when head.StartsWith("version https://git-lfs"u8) => "a Git LFS pointer",
        _ => null,
    };

    private Container Identify(ReadOnlySpan<byte> head)
    {
        if (head.IsEmpty)
            throw Context.Fault("the file is empty");
        if (head.StartsWith(NpyHeader.Magic))
            return Container.Npy;
        if (head is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..])
            return Container.Zip;
        if (head.StartsWith("PAR1"u8) && head is [_, _, _, _, < 0x20 and not (9 or 10 or 13), ..])
            return Container.Parquet;
        if (Foreign(head) is { } kind)
            throw Context.Fault($"this is {kind}, which Plumb does not read; save the data as CSV, .npy, .npz, .mtx or Parquet");
        return Container.Text;
    }
}
