using Plumb.Data;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>Columns of which the node has a copy, in memory or on its disk.</summary>
/// <param name="fetch">Gets them from the coordinator or from a shared file.</param>
internal sealed class CopiedPiece(StoredPiece stored, Func<Payload> fetch) : IPiece
{
    public bool IsResident => stored.IsResident;

    /// <summary>Opening a piece for the first time is what stores it.</summary>
    public void Load(IDisposable room) => stored.Open(fetch, room).Dispose();

    public void Use(Action<MatrixData> work)
    {
        using Payload payload = stored.Open(fetch);
        work(PieceCodec.Decode(payload));
    }

    public void Suspend() => stored.Suspend();

    public void Dispose() => stored.Dispose();
}
