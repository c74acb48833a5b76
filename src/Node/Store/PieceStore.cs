using System.Numerics;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>The node's account of memory and disk. Pieces stay in memory, first come first served, until the limit is reached.</summary>
internal sealed class PieceStore(long memoryBytes, ScratchDirectory scratch, Action<Severity, string> log)
{
    // Matrices leave room for vectors, so that a small job on a full node writes no files.
    private const double MatrixShare = 0.9;

    private readonly Lock _gate = new();
    private long _residentBytes;
    private long _diskBytes;
    private long _lastFile;

    public NodeUsage Usage()
    {
        // Rounded down by less than 2%, so that other programs' writes are not news.
        long free = scratch.FreeBytes();
        int noise = Math.Max(0, BitOperations.Log2((ulong)free) - 6);
        return new(Volatile.Read(ref _residentBytes), Volatile.Read(ref _diskBytes), free >> noise << noise);
    }

    public bool TryReserve(long bytes, bool isMatrix)
    {
        lock (_gate)
        {
            bool fits = _residentBytes + bytes <= (isMatrix ? MatrixShare : 1) * memoryBytes;
            _residentBytes += fits ? bytes : 0;
            return fits;
        }
    }

    public void Release(long bytes)
    {
        lock (_gate)
            _residentBytes -= bytes;
    }

    public BlockFile Write(Payload piece)
    {
        var file = BlockFile.Write(Path.Combine(scratch.Folder, $"{Interlocked.Increment(ref _lastFile)}.block"), piece);
        Interlocked.Add(ref _diskBytes, file.Length);
        return file;
    }

    /// <summary>Null, with an error in the log, if the file is damaged.</summary>
    public Payload? TryRead(BlockFile file)
    {
        try
        {
            return file.Read();
        }
        catch (InvalidDataException exception)
        {
            log(Severity.Error, $"{exception.Message}; loading it again from its source");
            return null;
        }
    }

    public void Delete(BlockFile file)
    {
        file.Delete();
        Interlocked.Add(ref _diskBytes, -file.Length);
    }
}
