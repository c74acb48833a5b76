namespace Plumb.Formats;

/// <summary>
/// A file that appears whole on <see cref="Commit"/>, or not at all: it is written beside its place and then renamed.
/// A symbolic link is followed, not replaced. A device or a pipe, which cannot be replaced, is written directly.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    /// <summary>As many symbolic links as Linux follows.</summary>
    private const int MostLinks = 40;

    private readonly string _path;
    private readonly string _target;
    private readonly Stream _stream;
    private string? _temporary;

    private AtomicFile(string path)
    {
        _path = path;
        _target = Resolve(path);
        if (OpenInPlace(_target) is { } direct)
        {
            _stream = direct;
            return;
        }

        _temporary = Path.Combine(Path.GetDirectoryName(_target)!, $".plumb-{Path.GetRandomFileName()}.tmp");
        FileStream file = new(_temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        _stream = file;
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(_target));
    }

    /// <summary>Unbuffered, and not always able to seek.</summary>
    public Stream Stream => _stream;

    /// <summary>Whether the path names a device or an open descriptor, such as /dev/null or /dev/stdout.</summary>
    public static bool IsDevice(string path)
    {
        return (IsUnder("/dev/") && !IsUnder("/dev/shm/")) || IsUnder("/proc/");

        bool IsUnder(string folder) => path.StartsWith(folder, StringComparison.Ordinal);
    }

    /// <summary>Refuses a place where no file can be made, and changes nothing.</summary>
    public static void CheckWritable(string path) => Guard(path, () =>
    {
        // Opening a named pipe would wait for its reader, and closing it would send the reader away.
        string target = Resolve(path);
        if (!IsDevice(target) && !MayBePipe(target))
            new AtomicFile(path).Dispose();
    });

    public static AtomicFile Create(string path) => Guard(path, () => new AtomicFile(path));

    /// <summary>A file that is written, and waits for <see cref="Commit"/>.</summary>
    public static AtomicFile Stage(string path, Action<Stream> write) => Create(path).DisposeOnFailure(file =>
    {
        Guard(path, () => write(file.Stream));
        return file;
    });

    public static void Write(string path, Action<Stream> write)
    {
        using AtomicFile file = Stage(path, write);
        file.Commit();
    }

    public void Commit() => Guard(_path, () =>
    {
        if (_temporary is null)
        {
            _stream.Dispose();
            return;
        }

        // Without this, a power cut could leave the name on a file that is empty or cut short.
        ((FileStream)_stream).Flush(flushToDisk: true);
        _stream.Dispose();
        File.Move(_temporary, _target, overwrite: true);
        _temporary = null;
        FolderSync.FlushParentOf(_target);
    });

    public void Dispose()
    {
        _stream.Dispose();
        if (_temporary is not null && File.Exists(_temporary))
            File.Delete(_temporary);
    }

    private static string Resolve(string path)
    {
        FileNames.Check(path);
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new IOException("it is a folder");
        FileSystemInfo file = new FileInfo(path);
        for (int links = 0; !IsDevice(file.FullName) && file.LinkTarget is not null; links++)
        {
            if (links == MostLinks)
                throw new IOException("its symbolic links go round in a circle");
            file = file.ResolveLinkTarget(returnFinalTarget: false)!;
        }

        return file.FullName;
    }

    private static bool MayBePipe(string target) => new FileInfo(target) is { Exists: true, Length: 0 };

    /// <summary>A stream to a device or a pipe; null for a file, which is replaced instead.</summary>
    private static Stream? OpenInPlace(string target)
    {
        // These may be sockets, which cannot be opened by name.
        if (target is "/dev/stdout" or "/dev/stderr")
            return target == "/dev/stdout" ? Console.OpenStandardOutput() : Console.OpenStandardError();
        if (!IsDevice(target) && !File.Exists(target))
            return null;

        // This also refuses a file that is write-protected, which a rename would replace regardless.
        FileStream stream = new(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!stream.CanSeek)
            return stream;
        if (IsDevice(target))
        {
            // The descriptor may be a file that the shell appends to.
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private static void Guard(string path, Action step) => Guard(path, () =>
    {
        step();
        return true;
    });

    /// <summary>Runs a step, and puts the file's name to what the system refuses.</summary>
    private static T Guard<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string cause = exception switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission denied",

                // The runtime appends the path, which is that of the temporary file.
                _ => exception.Message.Split(" : '")[0],
            };
            throw new InvalidInputException($"{path}: cannot be written: {cause}", exception);
        }
    }
}
