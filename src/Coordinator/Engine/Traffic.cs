using Plumb.Api;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>Counts bytes by what they are for. A reply counts with its request.</summary>
/// <remarks>Any thread may call it: each counter is atomic.</remarks>
internal sealed class Traffic
{
    private long _matrixBytes;
    private long _vectorBytes;
    private long _broadcastBytes;
    private long _roundBytes;

    public void Count(IMessage message, long bytes)
    {
        switch (message)
        {
            case LoadBlock or FetchPiece { Role: Role.Matrix }:
                Interlocked.Add(ref _matrixBytes, bytes);
                break;
            case FetchPiece or StoreOutput:
                Interlocked.Add(ref _vectorBytes, bytes);
                break;
            case FetchBroadcast:
                Interlocked.Add(ref _broadcastBytes, bytes);
                break;
            case RunRound or TaskProgress or MergeRange or FetchRange or EndRound:
                Interlocked.Add(ref _roundBytes, bytes);
                break;
        }
    }

    public TrafficSnapshot Snapshot(long rounds, long nodesLost, long blocksRedone) => new(
        Volatile.Read(ref _matrixBytes),
        Volatile.Read(ref _vectorBytes),
        Volatile.Read(ref _broadcastBytes),
        Volatile.Read(ref _roundBytes),
        rounds,
        nodesLost,
        blocksRedone);
}
