using Plumb.Api;
using Plumb.Formats;

namespace Plumb.Coordinator.State;

/// <summary>
/// All that a coordinator keeps: <c>state.db</c>, <c>files/</c>, and <c>scratch/</c>, which is emptied at each start.
/// </summary>
internal sealed class StateDirectory : IDisposable
{
    private readonly FileStream _lock;
    private readonly bool _isTemporary;

    /// <param name="path">Null for a temporary folder that goes with the coordinator.</param>
    public StateDirectory(string? path)
    {
        _isTemporary = path is null;
        Root = path is null ? Directory.CreateTempSubdirectory("plumb-coordinator-").FullName : CreatePrivate(path);
        _lock = TakeLock(Root);
        try
        {
            string files = Path.Combine(Root, "files");
            Scratch = Path.Combine(Root, "scratch");
            Database = OpenDatabase(Root, isBare: !HasEntries(files) && !HasEntries(Scratch));
            Files = new(Directory.CreateDirectory(files).FullName);
            CreateEmpty(Scratch);

            // A file outlasts a power cut only if the folders that lead to it do.
            FolderSync.Flush(Root);
            FolderSync.FlushParentOf(Root);
        }
        catch
        {
            _lock.Dispose();
            throw;
        }
    }

    public string Root { get; }

    public string Scratch { get; }

    public StateDatabase Database { get; }

    public StoredFiles Files { get; }

    public long FreeBytes => new DriveInfo(Root).AvailableFreeSpace;

    public string NewScratchPath() => Path.Combine(Scratch, Guid.NewGuid().ToString("N"));

    public void Dispose()
    {
        Database.Dispose();
        _lock.Dispose();
        if (_isTemporary)
            Directory.Delete(Root, recursive: true);
    }

    private static StateDatabase OpenDatabase(string root, bool isBare)
    {
        string path = Path.Combine(root, "state.db");
        if (!isBare && !File.Exists(path))
        {
            throw new ProblemException(ProblemDocument.Internal(
                $"{root} has files/ or scratch/ but no state.db; restore that, or give an empty state directory"));
        }

        return new(path, mayCreate: isBare);
    }

    private static bool HasEntries(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any();

    private static void CreateEmpty(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        Directory.CreateDirectory(folder);
    }

    private static string CreatePrivate(string path)
    {
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        return OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path).FullName
            : Directory.CreateDirectory(path, OwnerOnly).FullName;
    }

    private static FileStream TakeLock(string root)
    {
        string path = Path.Combine(root, "coordinator.lock");
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new InvalidInputException($"another coordinator is using the state directory {root}");
        }
    }
}
