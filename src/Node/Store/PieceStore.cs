using System.Numerics;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// The node's account of memory and disk. Pieces stay in memory, first come first served, until the limit is reached.
/// </summary>
/// <remarks>Any thread may call it. <c>_gate</c> guards changes to the resident bytes; the rest are atomic.</remarks>
internal sealed class PieceStore(long memoryBytes, ScratchDirectory scratch, Action<Severity, string> log)
{
    // Matrices leave room for vectors, so that a small job on a full node writes no files.
    private const double MatrixShare = 0.9;

    // Free space is rounded down by less than 2%, so that other programs' writes are not news.
    private const int FreeSpaceBits = 6;

    private readonly Lock _gate = new();
    private long _residentBytes;
    private long _diskBytes;
    private long _lastFile;

    public NodeUsage Usage()
    {
        long free = scratch.FreeBytes();
        int noiseBits = Math.Max(0, BitOperations.Log2((ulong)free) - FreeSpaceBits);
        long roundedFree = free >> noiseBits << noiseBits;
        return new(Volatile.Read(ref _residentBytes), Volatile.Read(ref _diskBytes), roundedFree);
    }

    public bool TryReserve(long bytes, bool isMatrix)
    {
        double limit = isMatrix ? MatrixShare * memoryBytes : memoryBytes;
        lock (_gate)
        {
            if (_residentBytes + bytes > limit)
                return false;
            _residentBytes += bytes;
            return true;
        }
    }

    public void Release(long bytes)
    {
        lock (_gate)
            _residentBytes -= bytes;
    }

    public PieceFile Write(Payload piece)
    {
        long number = Interlocked.Increment(ref _lastFile);
        var file = PieceFile.Write(Path.Combine(scratch.Folder, $"{number}.block"), piece);
        Interlocked.Add(ref _diskBytes, file.Length);
        return file;
    }

    /// <summary>Null, with an error in the log, if the file is damaged.</summary>
    public Payload? TryRead(PieceFile file)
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

    public void Delete(PieceFile file)
    {
        file.Delete();
        Interlocked.Add(ref _diskBytes, -file.Length);
    }
}
