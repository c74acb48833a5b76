namespace Plumb.Node.Store;

/// <summary>
/// A node's private folder. A file in it is locked while the node lives, so that the next node can remove what a
/// killed one left.
/// </summary>
internal sealed class ScratchDirectory : IDisposable
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private const string Prefix = "plumb-node-";
    private const string LockName = "lock";

    private readonly FileStream _lock;

    public ScratchDirectory(string parent)
    {
        Folder = Path.Combine(Path.GetFullPath(parent), Prefix + Guid.NewGuid().ToString("N"));
        try
        {
            RemoveAbandoned(Directory.CreateDirectory(parent));
            CreatePrivate(Folder);
            _lock = TakeLock(Folder);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                $"{parent}: cannot make the node's folder there: {exception.Message}",
                exception);
        }
    }

    public string Folder { get; }

    public static void CreatePrivate(string folder)
    {
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(folder);
        else
            Directory.CreateDirectory(folder, OwnerOnly);
    }

    public long FreeBytes()
    {
        try
        {
            return new DriveInfo(Folder).AvailableFreeSpace;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        RemoveIfAbandoned(Folder);
    }

    /// <summary>
    /// The file is locked before it has its name, or a node that starts at the same moment could take the folder for
    /// abandoned.
    /// </summary>
    private static FileStream TakeLock(string folder)
    {
        // Windows renames an open file only if it may be deleted.
        FileShare share = OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None;
        string draft = Path.Combine(folder, LockName + ".new");
        FileStream held = new(draft, FileMode.CreateNew, FileAccess.Write, share);
        File.Move(draft, Path.Combine(folder, LockName), overwrite: true);
        return held;
    }

    private static void RemoveAbandoned(DirectoryInfo parent)
    {
        foreach (DirectoryInfo other in parent.EnumerateDirectories(Prefix + "*"))
        {
            if (other.LinkTarget is null)
                RemoveIfAbandoned(other.FullName);
        }
    }

    private static void RemoveIfAbandoned(string folder)
    {
        try
        {
            File.Open(Path.Combine(folder, LockName), FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // In use, or someone else's.
        }
    }
}
