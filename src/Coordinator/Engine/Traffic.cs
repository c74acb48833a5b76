using Plumb.Api;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>Counts bytes by what they are for. A reply counts with its request.</summary>
internal sealed class Traffic
{
    private long _matrix;
    private long _vectors;
    private long _broadcast;
    private long _rounds;

    public void Count(IMessage message, long bytes)
    {
        switch (message)
        {
            case LoadBlock or FetchPiece { Role: Role.Matrix }:
                Interlocked.Add(ref _matrix, bytes);
                break;
            case FetchPiece or StoreOutput:
                Interlocked.Add(ref _vectors, bytes);
                break;
            case FetchBroadcast:
                Interlocked.Add(ref _broadcast, bytes);
                break;
            case RunRound or TaskProgress:
                Interlocked.Add(ref _rounds, bytes);
                break;
        }
    }

    public TrafficSnapshot Snapshot(long rounds, long nodesLost, long blocksRedone) =>
        new(Volatile.Read(ref _matrix), Volatile.Read(ref _vectors), Volatile.Read(ref _broadcast), Volatile.Read(ref _rounds), rounds, nodesLost, blocksRedone);
}
