namespace Plumb.Formats;

/// <summary>Makes the stores for what a reader converts: in memory or, given a folder, in spool files.</summary>
internal sealed class StoreFactory(string? spoolDirectory)
{
    private const int CopyBytes = 1 << 16;

    public static StoreFactory Memory { get; } = new(null);

    public bool InMemory => spoolDirectory is null;

    /// <summary>
    /// In memory, reserved room costs nothing until it is written, and data that stays within it is never copied.
    /// </summary>
    public ByteStore Create(long? reserveBytes, bool scattered = false) =>
        InMemory ? new MemoryStore(reserveBytes ?? MemoryStore.SegmentBytes, scattered) : CreateFile();

    /// <summary>An empty spool file. Without a folder of its own, it is in the system's temporary one.</summary>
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

    /// <summary>Copies the rest of a stream into a spool file.</summary>
    public FileStore Spool(Stream content, CancellationToken cancellation) => CreateFile().DisposeOnFailure(file =>
    {
        byte[] buffer = new byte[CopyBytes];
        while (true)
        {
            int count = content.Read(buffer);
            if (count == 0)
                return file;
            file.Append<byte>(buffer.AsSpan(0, count));
            cancellation.ThrowIfCancellationRequested();
        }
    });
}
