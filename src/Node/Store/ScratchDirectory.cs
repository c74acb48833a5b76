namespace Plumb.Node.Store;

/// <summary>A node's private folder. It is locked while the node lives, so that the next node can remove what a killed one left.</summary>
internal sealed class ScratchDirectory : IDisposable
{
    private const string Prefix = "plumb-node-";
    private const string LockName = "lock";

    private readonly FileStream _lock;

    public ScratchDirectory(string parent)
    {
        Folder = Path.Combine(Path.GetFullPath(parent), Prefix + Guid.NewGuid().ToString("N"));
        try
        {
            foreach (DirectoryInfo other in Directory.CreateDirectory(parent).EnumerateDirectories(Prefix + "*").Where(other => other.LinkTarget is null))
                RemoveIfAbandoned(other.FullName);
            if (OperatingSystem.IsWindows())
                Directory.CreateDirectory(Folder);
            else
                Directory.CreateDirectory(Folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

            // Locked before it has its name, or a node that starts at the same moment could take the folder for abandoned.
            string draft = Path.Combine(Folder, LockName + ".new");
            _lock = new(draft, FileMode.CreateNew, FileAccess.Write, OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None);
            File.Move(draft, Path.Combine(Folder, LockName), overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{parent}: cannot make the node's folder there: {exception.Message}", exception);
        }
    }

    public string Folder { get; }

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
