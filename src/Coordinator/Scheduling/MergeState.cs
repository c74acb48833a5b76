using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>
/// The second half of a large round. The nodes hold their partials, and once all are there, each range of the result
/// is gathered and merged somewhere. A range is safe when the coordinator has it; the partials are needed until all
/// are.
/// </summary>
internal sealed class MergeState(int ranges)
{
    private readonly Queue<int> _pending = new(Enumerable.Range(0, ranges));
    private int _rangesLeft = ranges;

    /// <summary>Who holds which partial.</summary>
    public List<(long Node, BlockRun Blocks)> Held { get; } = [];

    /// <summary>Set when a node has failed to gather a range, as it does behind a firewall.</summary>
    public bool FallsToCoordinator { get; set; }

    public bool HasPendingRange => _pending.Count > 0;

    public bool IsFinished => _rangesLeft == 0;

    public int StartRange() => _pending.Dequeue();

    public void FinishRange() => _rangesLeft--;

    public void LoseRange(int range) => _pending.Enqueue(range);

    public bool IsHolder(long node) => Held.Exists(run => run.Node == node);
}
