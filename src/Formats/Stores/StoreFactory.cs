namespace Plumb.Formats;

/// <summary>Where a reader puts what it converts: in memory or, given a folder, in spool files.</summary>
internal sealed class StoreFactory(string? spoolDirectory)
{
    /// <summary>Large enough that the C library maps each segment afresh, and so gives it back when it is freed.</summary>
    public const long SegmentBytes = 32 << 20;

    public static StoreFactory Memory { get; } = new(null);

    public bool InMemory => spoolDirectory is null;

    /// <summary>In memory, room that is reserved costs nothing until it is written, and data that stays within it is never copied.</summary>
    public ByteStore Create(long? reserveBytes, bool scattered = false) => InMemory ? new MemoryStore(reserveBytes ?? SegmentBytes, scattered) : CreateFile();

    public FileStore CreateFile()
    {
        string folder = Directory.CreateDirectory(spoolDirectory ?? Path.GetTempPath()).FullName;
        string path = Path.Combine(folder, $"plumb-{Path.GetRandomFileName()}.spool");
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
        if (OperatingSystem.IsWindows())
            options.Options = FileOptions.DeleteOnClose;
        else
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        FileStore file = new(new FileStream(path, options));

        // Without a name, the file goes with its handle, even if the process is killed.
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }

    public FileStore Spool(Stream content, CancellationToken cancellation) => CreateFile().Fill(file =>
    {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = content.Read(buffer)) > 0; cancellation.ThrowIfCancellationRequested())
            file.Append<byte>(buffer.AsSpan(0, count));
        return file;
    });
}
