namespace Plumb.Coordinator.Scheduling;

/// <summary>A node's failure to load a block: how many it held then, and why it failed.</summary>
internal sealed record Refusal(int HeldBlocks, Exception Cause);

internal sealed class MatrixState(long id, int blocks, long blockBytes, long workingBytes)
{
    public long Id => id;

    public long BlockBytes => blockBytes;

    /// <summary>The least memory of a node that can work on it.</summary>
    public long WorkingBytes => workingBytes;

    public BlockState[] Blocks { get; } = [.. Enumerable.Range(0, blocks).Select(_ => new BlockState())];

    /// <summary>By node.</summary>
    public Dictionary<long, Refusal> Refusals { get; } = [];

    /// <summary>Copies that a move left behind, kept until the rounds on them end.</summary>
    public List<(long Node, int Block)> Leftovers { get; } = [];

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
