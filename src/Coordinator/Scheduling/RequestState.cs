using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

internal enum BlockProgress
{
    Pending,
    Running,
    Done,
}

/// <summary>A round, or a wait until a matrix is loaded.</summary>
internal sealed class RequestState(long id, MatrixState matrix, bool isRound)
{
    private readonly BlockProgress[] _progress = new BlockProgress[matrix.Blocks.Length];
    private readonly int[] _losses = new int[matrix.Blocks.Length];

    // The nodes at work on it. Each has one task at a time, and gives that all its threads.
    private readonly HashSet<long> _busy = [];

    public long Id => id;

    public MatrixState Matrix => matrix;

    /// <summary>For how long it has been stranded, without a break.</summary>
    public TimeSpan Waited { get; set; }

    /// <summary>Null if the partials go straight up.</summary>
    public MergeState? Merging { get; init; }

    public bool HasRunEveryBlock => Array.TrueForAll(_progress, block => block == BlockProgress.Done);

    public bool IsFinished => isRound
        ? Merging?.IsFinished ?? HasRunEveryBlock
        : Array.TrueForAll(matrix.Blocks, block => block.Holder is not null);

    /// <summary>It still needs a block that no node can take, or is expected back with.</summary>
    public bool IsStranded =>
        !matrix.AwaitsReturn && matrix.Blocks.Where((block, index) => block.IsStranded && IsPending(index)).Any();

    public void Start(long node, BlockRun blocks)
    {
        _busy.Add(node);
        Mark(blocks, BlockProgress.Running);
    }

    public void Finish(long node, BlockRun blocks)
    {
        _busy.Remove(node);
        Mark(blocks, BlockProgress.Done);
    }

    /// <summary>Makes the blocks pending again, and returns the most times that any of them has been lost.</summary>
    public int Lose(long node, BlockRun blocks)
    {
        _busy.Remove(node);
        Mark(blocks, BlockProgress.Pending);
        foreach (int block in blocks.Blocks())
            _losses[block]++;
        return blocks.Blocks().Max(block => _losses[block]);
    }

    /// <summary>
    /// For each node that holds pending blocks and is not busy, the largest subtree of them that starts at its first.
    /// The caller must start each one before it asks for the next.
    /// </summary>
    public IEnumerable<(long Node, BlockRun Blocks)> Runnable()
    {
        if (!isRound)
            yield break;
        for (int block = 0; block < _progress.Length; block++)
        {
            if (IsPending(block) && matrix.Blocks[block].Holder is { } node && !_busy.Contains(node))
                yield return (node, LargestRun(block, node));
        }
    }

    private BlockRun LargestRun(int first, long node)
    {
        BlockRun run = new(first, 1);
        while (run.Count < _progress.Length && IsPendingOn(node, run.Sibling()))
            run = run.Parent();
        return run;
    }

    private bool IsPendingOn(long node, BlockRun blocks) =>
        blocks.Blocks().All(block => IsPending(block) && matrix.Blocks[block].Holder == node);

    private bool IsPending(int block) => _progress[block] == BlockProgress.Pending;

    private void Mark(BlockRun blocks, BlockProgress progress) =>
        _progress.AsSpan(blocks.First, blocks.Count).Fill(progress);
}
