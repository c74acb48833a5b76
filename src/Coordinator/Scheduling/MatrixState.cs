namespace Plumb.Coordinator.Scheduling;

/// <summary>A node's failure to load a block: how many it held then, and why it failed.</summary>
internal sealed record Refusal(int HeldBlocks, Exception Cause);

internal sealed class MatrixState(long id, int blocks, long blockBytes, long workingBytes)
{
    public long Id => id;

    public long BlockBytes => blockBytes;

    /// <summary>The least memory of a node that can work on it.</summary>
    public long WorkingBytes => workingBytes;

    /// <summary>What the nodes' disks know it by. Null if they do not keep it.</summary>
    public Guid? Key { get; init; }

    /// <summary>Whether a node has left with some of its blocks on its disk, which are not yet placed again.</summary>
    public bool IsOnAbsentDisk { get; set; }

    /// <summary>For how much longer its blocks go only to nodes that have them already.</summary>
    public TimeSpan ReturnWait { get; set; }

    public bool AwaitsReturn => ReturnWait > TimeSpan.Zero;

    public BlockState[] Blocks { get; } = [.. Enumerable.Range(0, blocks).Select(_ => new BlockState())];

    /// <summary>By node.</summary>
    public Dictionary<long, Refusal> Refusals { get; } = [];

    /// <summary>Copies that a move left behind, kept until the rounds on them end.</summary>
    public List<(long Node, int Block)> Leftovers { get; } = [];

    /// <summary>An offer may name any number.</summary>
    public bool IsStranded(int block) => Blocks.ElementAtOrDefault(block)?.IsStranded == true;

    public int CountHeldBy(long node) => Blocks.Count(block => block.Holder == node);

    /// <summary>A fault in the input is the cause to report, whichever node happened to refuse first.</summary>
    public Exception CauseOfRefusals()
    {
        IEnumerable<Exception> causes = Refusals.Values.Select(refusal => refusal.Cause);
        return causes.OfType<InvalidInputException>().FirstOrDefault() ?? causes.First();
    }

    public void RemoveNode(long node)
    {
        Refusals.Remove(node);
        Leftovers.RemoveAll(leftover => leftover.Node == node);
        foreach (BlockState block in Blocks)
            block.RemoveNode(node);
    }
}
