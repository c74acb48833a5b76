using System.Numerics;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// The node's account of memory and disk. Pieces stay in memory, first come first served, until the limit is reached.
/// Work comes before them: it pushes out those that were used longest ago.
/// </summary>
/// <remarks>
/// Any thread may call it. <c>_gate</c> guards the account of memory, and is never held while a piece is called.
/// </remarks>
internal sealed class PieceStore(long memoryBytes, ScratchDirectory scratch, Action<Severity, string> log)
{
    // Matrices leave room for vectors, so that a small job on a full node writes no files.
    private const double MatrixShare = 0.9;

    // Free space is rounded down by less than 2%, so that other programs' writes are not news.
    private const int FreeSpaceBits = 6;

    private readonly Lock _gate = new();
    private readonly Dictionary<StoredPiece, long> _residents = [];
    private long _residentBytes;
    private long _workBytes;
    private long _peakBytes;
    private long _diskBytes;
    private long _lastFile;
    private int _hasWarnedOfDisk;

    public NodeUsage Usage()
    {
        long free = scratch.FreeBytes();
        int noiseBits = Math.Max(0, BitOperations.Log2((ulong)free) - FreeSpaceBits);
        long roundedFree = free >> noiseBits << noiseBits;
        lock (_gate)
            return new(_residentBytes, Volatile.Read(ref _diskBytes), roundedFree, _peakBytes);
    }

    public bool TryAdmit(StoredPiece piece, long bytes, bool isMatrix)
    {
        lock (_gate)
        {
            double limit = Math.Min(memoryBytes - _workBytes, isMatrix ? MatrixShare * memoryBytes : memoryBytes);
            if (_residentBytes + bytes > limit)
                return false;
            _residents.Add(piece, bytes);
            _residentBytes += bytes;
            NotePeak();
            return true;
        }
    }

    public void Release(StoredPiece piece)
    {
        lock (_gate)
        {
            if (_residents.Remove(piece, out long bytes))
                _residentBytes -= bytes;
        }
    }

    /// <summary>
    /// Makes room for working memory until the result is disposed. It is granted even beyond the limit: the
    /// coordinator has seen to it that the machine has room, and has warned the user.
    /// </summary>
    public IDisposable ReserveWork(long bytes)
    {
        StoredPiece[] candidates;
        lock (_gate)
        {
            _workBytes += bytes;
            candidates = IsOverLimit() ? [.. _residents.Keys] : [];
        }
        foreach (StoredPiece piece in candidates.OrderBy(piece => piece.LastUse).TakeWhile(_ => IsOverLimit()))
        {
            piece.PushOut();

            // Or its buffer would stay, as a spare.
            SpareStorage.Clear();
        }
        lock (_gate)
            NotePeak();
        return new Reservation(this, bytes);
    }

    /// <summary>Writes a piece for which memory has no room. Spare copies give way to it on a full disk.</summary>
    public PieceFile Write(Payload piece, KeptPiece? kept)
    {
        while (true)
        {
            try
            {
                return WriteOnce(piece, kept);
            }
            catch (ClusterException)
            {
                if (!DeleteSpareCopies(piece.Length))
                    throw;
            }
        }
    }

    /// <summary>Null if that fails, which costs only a load after the next start.</summary>
    public PieceFile? TryWrite(Payload piece, KeptPiece? kept)
    {
        try
        {
            return WriteOnce(piece, kept);
        }
        catch (ClusterException exception)
        {
            if (Interlocked.Exchange(ref _hasWarnedOfDisk, 1) == 0)
                log(Severity.Warning, $"{exception.Message}; such pieces stay in memory alone");
            return null;
        }
    }

    /// <summary>Counts a file from an earlier life.</summary>
    public void Adopt(PieceFile file) => Interlocked.Add(ref _diskBytes, file.Length);

    /// <summary>Counts a file no more, and leaves it for the next life.</summary>
    public void Leave(PieceFile file) => Interlocked.Add(ref _diskBytes, -file.Length);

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
        Leave(file);
    }

    private bool IsOverLimit()
    {
        lock (_gate)
            return _residentBytes + _workBytes > memoryBytes;
    }

    private void NotePeak() => _peakBytes = Math.Max(_peakBytes, _residentBytes + _workBytes);

    private PieceFile WriteOnce(Payload piece, KeptPiece? kept)
    {
        string path = kept?.NewPath() ?? Path.Combine(scratch.Folder, $"{Interlocked.Increment(ref _lastFile)}.block");
        var file = PieceFile.Write(path, piece, kept?.Seed ?? 0);
        Adopt(file);
        return file;
    }

    /// <summary>Deletes about that much of the files of pieces that are in memory. False if there were none.</summary>
    private bool DeleteSpareCopies(long bytes)
    {
        StoredPiece[] residents;
        lock (_gate)
            residents = [.. _residents.Keys];
        long freed = 0;
        foreach (StoredPiece piece in residents.TakeWhile(_ => freed < bytes))
            freed += piece.DeleteSpareCopy();
        return freed > 0;
    }

    private sealed class Reservation(PieceStore store, long bytes) : IDisposable
    {
        private long _bytes = bytes;

        public void Dispose()
        {
            lock (store._gate)
            {
                store._workBytes -= _bytes;
                _bytes = 0;
            }
        }
    }
}
