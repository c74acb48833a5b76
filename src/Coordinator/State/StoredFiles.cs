using System.Buffers;
using System.Globalization;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using Plumb.Formats;

namespace Plumb.Coordinator.State;

/// <summary>
/// Uploads, factors and results. Each file is written once and counted by its holders; whoever adds it is the first,
/// and it is deleted when the last one lets go.
/// </summary>
internal sealed class StoredFiles(string folder)
{
    private const int BufferBytes = 1 << 20;

    private readonly Dictionary<string, int> _holders = [];

    public string PathOf(StoredFile file) => Path.Combine(folder, file.Name);

    /// <summary>
    /// Writes the bytes at hand and then the rest of a body to a file, which no record may name until it has had
    /// <see cref="Sync"/>.
    /// </summary>
    public async Task<StoredFile> ReceiveAsync(byte[] head, Stream body, CancellationToken cancellation)
    {
        string name = NewName();
        string path = Path.Combine(folder, name);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferBytes);
        try
        {
            XxHash3 hash = new();
            await using FileStream file = CreateUnbuffered(path);
            hash.Append(head);
            await file.WriteAsync(head, cancellation);
            while (true)
            {
                int count = await body.ReadAtLeastAsync(buffer, BufferBytes, throwOnEndOfStream: false, cancellation);
                if (count == 0)
                    break;
                hash.Append(buffer.AsSpan(0, count));
                await file.WriteAsync(buffer.AsMemory(0, count), cancellation);
            }

            return Hold(new(name, file.Length, Spell(hash)));
        }
        catch
        {
            File.Delete(path);
            throw;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Puts received files, and then their names, on the disk itself.</summary>
    public void Sync(IEnumerable<StoredFile> files, CancellationToken cancellation)
    {
        foreach (StoredFile file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            using SafeFileHandle handle = File.OpenHandle(PathOf(file), FileMode.Open, FileAccess.Write);
            RandomAccess.FlushToDisk(handle);
        }

        FolderSync.Flush(folder);
    }

    /// <summary>Moves in a finished file from the same disk, durably.</summary>
    public StoredFile Adopt(string path)
    {
        StoredFile stored;
        using (FileStream file = new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite))
        {
            file.Flush(flushToDisk: true);
            stored = new(NewName(), file.Length, ChecksumOf(file, CancellationToken.None));
        }

        File.Move(path, PathOf(stored));
        FolderSync.Flush(folder);
        return Hold(stored);
    }

    /// <summary>The file's path, once every byte of it is seen to be as it was written.</summary>
    public string Verify(StoredFile stored, string remedy, CancellationToken cancellation)
    {
        string path = PathOf(stored);
        if (!File.Exists(path))
            throw StateFaults.Damaged(path, "it is missing", remedy);
        using FileStream file = File.OpenRead(path);
        if (file.Length != stored.Bytes)
            throw StateFaults.Damaged(path, $"it has {file.Length} bytes of {stored.Bytes}", remedy);
        if (ChecksumOf(file, cancellation) != stored.Checksum)
            throw StateFaults.Damaged(path, "its checksum does not match", remedy);
        return path;
    }

    public void Retain(IEnumerable<StoredFile> files)
    {
        foreach (StoredFile file in files)
            Hold(file);
    }

    public void Release(IEnumerable<StoredFile> files)
    {
        foreach (StoredFile file in files)
        {
            int holdersLeft = LetGo(file);
            if (holdersLeft == 0)
                TryDelete(PathOf(file));
        }
    }

    /// <summary>Deletes what a crash left behind. For start-up, once every record holds its files.</summary>
    public void DeleteUnheld()
    {
        lock (_holders)
        {
            foreach (string path in Directory.GetFiles(folder))
            {
                if (!_holders.ContainsKey(Path.GetFileName(path)))
                    TryDelete(path);
            }
        }
    }

    private static string NewName() => Guid.NewGuid().ToString("N");

    private static FileStream CreateUnbuffered(string path) =>
        new(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);

    private static string Spell(XxHash3 hash) =>
        hash.GetCurrentHashAsUInt64().ToString("x16", CultureInfo.InvariantCulture);

    private static string ChecksumOf(Stream file, CancellationToken cancellation)
    {
        XxHash3 hash = new();
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferBytes);
        while (true)
        {
            int count = file.Read(buffer);
            if (count == 0)
                break;
            cancellation.ThrowIfCancellationRequested();
            hash.Append(buffer.AsSpan(0, count));
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return Spell(hash);
    }

    private static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // No record names the file, so the next start tries again.
        }
    }

    private StoredFile Hold(StoredFile file)
    {
        lock (_holders)
            _holders[file.Name] = _holders.GetValueOrDefault(file.Name) + 1;
        return file;
    }

    /// <summary>Returns how many holders are left.</summary>
    private int LetGo(StoredFile file)
    {
        lock (_holders)
        {
            int left = _holders[file.Name] - 1;
            if (left > 0)
                _holders[file.Name] = left;
            else
                _holders.Remove(file.Name);
            return left;
        }
    }
}
