using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

internal sealed class NodeState(long memoryBytes)
{
    public long MemoryBytes => memoryBytes;

    public bool IsDraining { get; set; }
}

/// <summary>A block serves rounds from its holder while it is loaded on its target, so a move stops no job.</summary>
internal sealed class BlockState
{
    public long? Holder { get; set; }

    public long? Target { get; set; }

    public long? LoadingOn { get; set; }

    public bool IsStranded => Holder is null && Target is null && LoadingOn is null;
}

internal sealed class MatrixState(long id, int blocks, long blockBytes, long workingBytes)
{
    public long Id => id;

    public long BlockBytes => blockBytes;

    public long WorkingBytes => workingBytes;

    public BlockState[] Blocks { get; } = [.. Enumerable.Range(0, blocks).Select(_ => new BlockState())];

    /// <summary>For each node that failed to load a block: how many it held then, and why it failed.</summary>
    public Dictionary<long, (int Blocks, Exception Cause)> Refusals { get; } = [];

    /// <summary>Copies that a move left behind, kept until the rounds on them end.</summary>
    public List<(long Node, int Block)> Leftovers { get; } = [];
}

internal enum BlockProgress
{
    Pending,
    Running,
    Done,
}

/// <summary>A round, or a wait until a matrix is loaded.</summary>
internal sealed class RequestState(long id, MatrixState matrix, bool isRound)
{
    public long Id => id;

    public MatrixState Matrix => matrix;

    public bool IsRound => isRound;

    public BlockProgress[] Progress { get; } = new BlockProgress[matrix.Blocks.Length];

    /// <summary>The nodes at work on it. Each has one task at a time, and gives that all its threads.</summary>
    public HashSet<long> Busy { get; } = [];

    public int[] Losses { get; } = new int[matrix.Blocks.Length];

    public TimeSpan Waited { get; set; }

    public bool IsFinished => isRound ? Array.TrueForAll(Progress, block => block == BlockProgress.Done) : Array.TrueForAll(matrix.Blocks, block => block.Holder is not null);

    public bool IsStranded => matrix.Blocks.Where((block, index) => block.IsStranded && Progress[index] == BlockProgress.Pending).Any();

    public void Mark(BlockRun blocks, BlockProgress progress) => Progress.AsSpan(blocks.First, blocks.Count).Fill(progress);

    /// <summary>For each node that holds pending blocks and is not busy, the largest subtree of them that starts at its first.</summary>
    public IEnumerable<(long Node, BlockRun Blocks)> Runnable()
    {
        for (int block = 0; isRound && block < Progress.Length; block++)
        {
            if (Progress[block] != BlockProgress.Pending || matrix.Blocks[block].Holder is not { } node || Busy.Contains(node))
                continue;
            BlockRun run = new(block, 1);
            while (run.Count < Progress.Length && run.Sibling().Blocks().All(other => Progress[other] == BlockProgress.Pending && matrix.Blocks[other].Holder == node))
                run = run.Parent();
            yield return (node, run);
        }
    }
}

/// <summary>Work on a node: part of a request's round, or without a request the load of one block.</summary>
internal sealed record TaskState(long Node, MatrixState Matrix, BlockRun Blocks, RequestState? Request);
