using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// Where a node keeps the pieces of named matrices from one life to the next: the first folder plumb-pieces-N under
/// its state directory that no other node has locked. All in it can be had again, so nothing is synced.
/// </summary>
/// <remarks>Any thread may call it. The lock on <c>_found</c> guards that table.</remarks>
internal sealed class KeptFolder : IDisposable
{
    private const string Prefix = "plumb-pieces-";
    private const string LockName = "lock";

    private readonly string _folder;
    private readonly FileStream _lock;

    // What earlier lives left, until it is claimed or discarded.
    private readonly Dictionary<(Guid Key, int Piece), KeptPiece> _found = [];

    public KeptFolder(string parent)
    {
        try
        {
            (_folder, _lock) = TakeFreeFolder(Directory.CreateDirectory(parent).FullName);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                $"{parent}: cannot make the node's folder there: {exception.Message}",
                exception);
        }
    }

    /// <summary>Looks at the files afresh, at the start of a life. Only their headers are read.</summary>
    public Offer[] FindOffers()
    {
        lock (_found)
        {
            _found.Clear();
            foreach (string path in ListFiles())
            {
                if (KeptPiece.OfFile(path) is not { } piece)
                    continue;
                var file = PieceFile.Find(path, piece.Seed);
                if (file is null || !_found.TryAdd((piece.Key, piece.Piece), piece with { Found = file }))
                    PieceFile.Delete(path);
            }
            return [.. _found.Values.GroupBy(piece => piece.Key, piece => piece.Block).Select(OfferOf)];
        }
    }

    /// <summary>The piece, with its file if an earlier life left one. That is then the caller's.</summary>
    public KeptPiece Claim(Guid key, int block, int piece)
    {
        lock (_found)
        {
            bool isFound = _found.Remove((key, piece), out KeptPiece? found);
            return isFound ? found! : new(_folder, key, block, piece);
        }
    }

    /// <summary>Returns at once, and deletes on a work thread.</summary>
    public void Discard(Guid key, int[] blocks)
    {
        List<KeptPiece> unwanted;
        lock (_found)
        {
            unwanted = [.. _found.Values.Where(piece => piece.Key == key && blocks.Contains(piece.Block))];
            unwanted.ForEach(piece => _found.Remove((key, piece.Piece)));
        }
        WorkThreads.Start(() => unwanted.ForEach(piece => piece.Found!.Delete()));
    }

    /// <summary>A folder with no piece in it is removed.</summary>
    public void Dispose()
    {
        try
        {
            if (ListFiles().Length == 0)
                Directory.Delete(_folder, recursive: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The next node takes it over.
        }
        _lock.Dispose();
    }

    private static Offer OfferOf(IGrouping<Guid, int> blocks) => new(blocks.Key, [.. blocks.Distinct()]);

    private static (string Folder, FileStream Lock) TakeFreeFolder(string parent)
    {
        foreach (string folder in Directory.GetDirectories(parent, Prefix + "*").Order(StringComparer.Ordinal))
        {
            if (IsOwn(folder) && TryLock(folder) is { } held)
                return (folder, held);
        }
        for (int number = 1; ; number++)
        {
            string folder = Path.Combine(parent, Prefix + number);
            if (Path.Exists(folder))
                continue;
            ScratchDirectory.CreatePrivate(folder);

            // If the lock's file is there, a node that starts at the same moment has been quicker.
            if (TryLock(folder) is { } held)
                return (folder, held);
            if (!File.Exists(Path.Combine(folder, LockName)))
                throw new IOException($"no file can be made in {folder}");
        }
    }

    /// <summary>Another user's folder could hold any bytes under a piece's name.</summary>
    private static bool IsOwn(string folder)
    {
        try
        {
            if (new DirectoryInfo(folder).LinkTarget is not null)
                return false;

            // Only the owner may do this.
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(folder, ScratchDirectory.OwnerOnly);
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Null if it is in use.</summary>
    private static FileStream? TryLock(string folder)
    {
        try
        {
            return new(Path.Combine(folder, LockName), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private string[] ListFiles()
    {
        try
        {
            return Directory.GetFiles(_folder, $"*.{KeptPiece.Extension}");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
