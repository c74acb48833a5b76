namespace Plumb.Formats;

/// <summary>A file or a pipe, open for reading and already out of its gzip wrapper.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly GunzipStream? _gunzip;
    private Stream? _source;

    public InputFile(string path, ReadContext context)
    {
        Context = context;
        Extension = FileNames.ExtensionOf(path);
        _source = Open(path);
        try
        {
            Content = new PeekStream(_source);
            if (Content.Head.StartsWith(Signatures.Gzip))
            {
                _gunzip = new GunzipStream(Content, context);
                Content = new PeekStream(_gunzip);
            }
            else if (_source is FileStream { CanSeek: true, Length: > 0 })
            {
                Length = _source.Length;
            }

            Container = Signatures.Identify(Content.Head, context);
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

    /// <summary>How many bytes of content each byte of the file has made so far.</summary>
    public long Expansion => _gunzip?.Expansion ?? 1;

    /// <summary>The content with random access: the file itself, or a spooled copy. The caller disposes it.</summary>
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

    private static Stream Open(string path) => path is FileNames.StandardInput or "/dev/stdin"
        ? Console.OpenStandardInput()
        : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
}
