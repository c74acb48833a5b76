namespace Plumb.Protocol;

/// <summary>
/// Merges partials up a fixed binary tree over the blocks, the left one always first. The bits then depend neither
/// on the order of arrival nor on who merged which subtree, so a node can send one partial for many blocks.
/// It has no lock: one thread owns it.
/// </summary>
/// <param name="merge">Folds the second, which has the later blocks, into the first.</param>
internal sealed class TreeFold(Action<Payload, Payload> merge) : IDisposable
{
    // The subtrees that are complete, while their siblings are not.
    private readonly Dictionary<BlockRun, Payload> _waiting = [];

    /// <summary>Takes over the partial of a run that overlaps no earlier one.</summary>
    public void Add(BlockRun run, Payload partial)
    {
        while (_waiting.Remove(run.Sibling(), out Payload? sibling))
        {
            bool isLeft = run.First < run.Sibling().First;
            (Payload left, Payload right) = isLeft ? (partial, sibling) : (sibling, partial);
            merge(left, right);
            right.Dispose();
            partial = left;
            run = run.Parent();
        }

        _waiting.Add(run, partial);
    }

    /// <summary>Gives away the total of a run whose every block has been added.</summary>
    public Payload Take(BlockRun run) => _waiting.Remove(run, out Payload? total)
        ? total
        : throw new InvalidOperationException($"Blocks of {run} are missing.");

    public void Dispose()
    {
        foreach (Payload partial in _waiting.Values)
            partial.Dispose();
        _waiting.Clear();
    }
}
