using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// A piece of a matrix or of an operand: in memory if there is room, and otherwise read from disk at each use.
/// </summary>
/// <remarks>
/// <c>_gate</c> guards every field, and is taken before the store's lock. Reading and fetching happen outside it, so
/// two threads may both fetch a piece; the first to finish keeps its copy.
/// </remarks>
internal sealed class StoredPiece(PieceStore store, bool isMatrix) : IDisposable
{
    private readonly Lock _gate = new();
    private Payload? _resident;
    private PieceFile? _file;
    private bool _disposed;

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
    public Payload Open(Func<Payload> fetch)
    {
        PieceFile? file;
        lock (_gate)
        {
            if (_resident is not null)
                return _resident.Share();
            file = _file;
        }

        Payload? read = file is null ? null : store.TryRead(file);
        PieceFile? damaged = read is null ? file : null;
        Payload piece = read ?? fetch();
        try
        {
            Keep(piece, damaged);
            return piece;
        }
        catch
        {
            piece.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (_resident is not null)
            {
                store.Release(_resident.Length);
                _resident.Dispose();
            }

            if (_file is not null)
                store.Delete(_file);
            _resident = null;
            _file = null;
            _disposed = true;
        }
    }

    /// <summary>
    /// A piece that moves into memory keeps its file until it is disposed, since another thread may be reading that.
    /// </summary>
    private void Keep(Payload piece, PieceFile? damaged)
    {
        lock (_gate)
        {
            if (_disposed || _resident is not null)
                return;
            if (damaged is not null && damaged == _file)
            {
                store.Delete(damaged);
                _file = null;
            }

            if (store.TryReserve(piece.Length, isMatrix))
                _resident = piece.Share();
            else
                _file ??= store.Write(piece);
        }
    }
}
