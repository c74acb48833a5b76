using System.Diagnostics;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// A piece of a matrix or of an operand: in memory if there is room, and otherwise read from disk at each use.
/// </summary>
/// <remarks>
/// <c>_gate</c> guards every field, and is taken before the store's lock. Reading and fetching happen outside it, so
/// two threads may both fetch a piece; the first to finish keeps its copy.
/// </remarks>
internal sealed class StoredPiece : IDisposable
{
    private readonly Lock _gate = new();
    private readonly PieceStore _store;
    private readonly bool _isMatrix;
    private readonly KeptPiece? _kept;
    private Payload? _resident;
    private PieceFile? _file;
    private long _lastUse;
    private bool _disposed;

    /// <param name="kept">Given if it is to be on disk in any case, for the node's next life.</param>
    public StoredPiece(PieceStore store, bool isMatrix, KeptPiece? kept = null)
    {
        _store = store;
        _isMatrix = isMatrix;
        _kept = kept;
        _file = kept?.Found;
        if (_file is not null)
            store.Adopt(_file);
    }

    /// <summary>Whether fetching it maps a file, which then serves in place of one of its own.</summary>
    public bool IsMapped { get; init; }

    public long LastUse => Volatile.Read(ref _lastUse);

    public bool IsResident => Volatile.Read(ref _resident) is not null;

    public bool IsEmpty
    {
        get
        {
            lock (_gate)
                return _resident is null && _file is null;
        }
    }

    /// <summary>
    /// The piece, for the caller to dispose. It is fetched the first time, and again if its file is damaged.
    /// </summary>
    /// <param name="room">What was reserved for fetching it, which is given up once the piece is here.</param>
    public Payload Open(Func<Payload> fetch, IDisposable? room = null)
    {
        PieceFile? file;
        lock (_gate)
        {
            _lastUse = Stopwatch.GetTimestamp();
            if (_resident is not null)
                return _resident.Share();
            file = _file;
        }
        Payload? read = file is null ? null : _store.TryRead(file);
        PieceFile? damaged = read is null ? file : null;
        Payload piece = read ?? fetch();
        try
        {
            room?.Dispose();
            Keep(piece, damaged);
            return piece;
        }
        catch
        {
            piece.Dispose();
            throw;
        }
    }

    /// <summary>Leaves memory, unless the disk has no room for it.</summary>
    public void PushOut()
    {
        lock (_gate)
        {
            if (_resident is null)
                return;
            if (!IsMapped)
                _file ??= _store.TryWrite(_resident, _kept);
            if (IsMapped || _file is not null)
                LeaveMemory();
        }
    }

    /// <summary>Deletes its file if it is in memory too, and returns the bytes freed.</summary>
    public long DeleteSpareCopy()
    {
        // The caller holds another piece's lock.
        if (!_gate.TryEnter())
            return 0;
        try
        {
            long bytes = _resident is null ? 0 : _file?.Length ?? 0;
            if (bytes > 0)
                DeleteFile();
            return bytes;
        }
        finally
        {
            _gate.Exit();
        }
    }

    /// <summary>Disposes it, but leaves the file of a kept piece for the node's next life.</summary>
    public void Suspend()
    {
        lock (_gate)
        {
            if (_kept is not null && _file is not null)
            {
                _store.Leave(_file);
                _file = null;
            }
            Dispose();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            LeaveMemory();
            DeleteFile();
            _disposed = true;
        }
    }

    /// <summary>A piece that moves into memory keeps its file, since another thread may be reading that.</summary>
    private void Keep(Payload piece, PieceFile? damaged)
    {
        lock (_gate)
        {
            if (_disposed || _resident is not null)
                return;
            if (damaged is not null && damaged == _file)
                DeleteFile();
            if (_store.TryAdmit(this, piece.Length, _isMatrix))
                _resident = piece.Share();
            if (IsMapped || _file is not null)
                return;
            if (_resident is null)
                _file = _store.Write(piece, _kept);
            else if (_kept is not null)
                _file = _store.TryWrite(piece, _kept);
        }
    }

    private void LeaveMemory()
    {
        _store.Release(this);
        _resident?.Dispose();
        _resident = null;
    }

    private void DeleteFile()
    {
        if (_file is not null)
            _store.Delete(_file);
        _file = null;
    }
}
