namespace Plumb.Coordinator.Scheduling;

/// <summary>Which node holds which block.</summary>
internal sealed partial class Scheduler
{
    // One block travels while the next is read.
    private const int LoadsPerNode = 2;

    private static readonly TimeSpan HandOverDelay = TimeSpan.FromSeconds(1.5);

    // Spares each event a look at every node.
    private bool _hasOffers;

    private void PlaceAll()
    {
        foreach (MatrixState matrix in _matrices.Values)
            Place(matrix);
    }

    /// <summary>Sets each block's target. Nothing moves until <see cref="Advance"/>.</summary>
    private void Place(MatrixState matrix)
    {
        long?[] current = [.. matrix.Blocks.Select(block => block.LoadingOn ?? block.Holder)];
        long?[] plan = Placement.Plan(current, Candidates(matrix), onlyOffered: matrix.AwaitsReturn);
        if (matrix.AwaitsReturn && Array.TrueForAll(plan, node => node is not null))
        {
            matrix.ReturnWait = TimeSpan.Zero;
            Place(matrix);
            return;
        }
        for (int block = 0; block < plan.Length; block++)
            matrix.Blocks[block].Target = plan[block];
    }

    private List<Candidate> Candidates(MatrixState matrix)
    {
        Dictionary<long, long> otherBytes = BytesOfOtherMatrices(matrix);
        List<Candidate> candidates = [];
        foreach ((long id, NodeState node) in _nodes)
        {
            if (node.IsDraining || node.MemoryBytes < matrix.WorkingBytes)
                continue;
            int maxBlocks = matrix.Refusals.GetValueOrDefault(id)?.HeldBlocks ?? int.MaxValue;
            long other = otherBytes.GetValueOrDefault(id);
            candidates.Add(new(id, node.MemoryBytes, other, maxBlocks, node.OfferFor(matrix)));
        }

        return candidates;
    }

    /// <summary>What each node is to hold of the matrices other than this one.</summary>
    private Dictionary<long, long> BytesOfOtherMatrices(MatrixState matrix)
    {
        Dictionary<long, long> bytes = [];
        foreach (MatrixState other in _matrices.Values.Where(other => other != matrix))
        {
            foreach (BlockState block in other.Blocks)
            {
                if (block.Target is { } node)
                    bytes[node] = bytes.GetValueOrDefault(node) + other.BlockBytes;
            }
        }

        return bytes;
    }

    /// <summary>
    /// Nodes come back one by one. If this one shows that they are doing so, blocks that nobody has wait for the
    /// others, and are not sent to the first.
    /// </summary>
    private void AwaitOthers(MatrixState matrix, NodeState returned)
    {
        if (matrix.Key is null || !Array.Exists(matrix.Blocks, block => block.IsStranded))
            return;
        bool bringsBlocks = returned.OfferFor(matrix)?.Any(block => matrix.IsStranded(block)) == true;
        bool isFirstBack = !matrix.AwaitsReturn && (returned.Offers.Count > 0 || matrix.IsOnAbsentDisk);
        if (bringsBlocks || isFirstBack)
            matrix.ReturnWait = returnWait;
    }

    /// <summary>If all the nodes are being stopped, the first one's blocks need not go to the rest.</summary>
    private void DelayHandOver(long node)
    {
        foreach (MatrixState matrix in _matrices.Values)
        {
            if (matrix.Key is not null && matrix.CountHeldBy(node) > 0 && matrix.ReturnWait < HandOverDelay)
                matrix.ReturnWait = HandOverDelay;
        }
    }

    private void CountDownReturns(TimeSpan elapsed)
    {
        foreach (MatrixState matrix in _matrices.Values.Where(matrix => matrix.AwaitsReturn))
        {
            matrix.ReturnWait -= elapsed;
            if (!matrix.AwaitsReturn)
                Place(matrix);
        }
    }

    /// <summary>Once every block is where it should be, other copies only take up the disks.</summary>
    private void DiscardOffers(MatrixState matrix)
    {
        bool hasNews = _hasOffers || matrix.IsOnAbsentDisk;
        if (matrix.Key is not { } key || !hasNews || !Array.TrueForAll(matrix.Blocks, block => block.IsSettled))
            return;
        matrix.IsOnAbsentDisk = false;
        DiscardOffers(key);
    }

    private void DiscardOffers(Guid key)
    {
        foreach ((long id, NodeState node) in _nodes)
        {
            if (node.Offers.Remove(key, out HashSet<int>? blocks) && blocks.Count > 0)
                Commands.Enqueue(new Command.Discard(id, key, [.. blocks]));
        }
        _hasOffers = _nodes.Values.Any(node => node.Offers.Count > 0);
    }

    private void ReleaseDrained()
    {
        foreach ((long id, NodeState node) in _nodes)
        {
            if (node.IsDraining && !HasWork(id) && !HasBlockToHandOver(id))
            {
                RemoveNode(id, mayReturn: false);
                Commands.Enqueue(new Command.Release(id));
            }
        }
    }

    private bool HasWork(long node) =>
        _tasks.Values.Any(task => task.Node == node)
        || _requests.Values.Any(request => request.Merging?.IsHolder(node) == true);

    /// <summary>A block that no other node can take is no reason to stay.</summary>
    private bool HasBlockToHandOver(long node) => _matrices.Values.Any(matrix =>
        matrix.Blocks.Any(block => block.Holder == node && (block.Target is not null || matrix.AwaitsReturn)));

    private void EvictLeftovers(MatrixState matrix)
    {
        for (int i = matrix.Leftovers.Count - 1; i >= 0; i--)
        {
            (long node, int block) = matrix.Leftovers[i];
            bool isInUse = _tasks.Values
                .OfType<TaskState.Run>()
                .Any(run => run.Node == node && run.Matrix == matrix && run.Blocks.Contains(block));

            // A node that stops may well start again, and then offers what it has.
            if (isInUse || _nodes[node].IsDraining)
                continue;
            matrix.Leftovers.RemoveAt(i);
            Commands.Enqueue(new Command.Evict(node, matrix.Id, block));
        }
    }

    private void StartLoads(MatrixState matrix)
    {
        // Counted only when there is something to load, since this runs at every event.
        Dictionary<long, int>? loads = null;
        for (int index = 0; index < matrix.Blocks.Length; index++)
        {
            BlockState block = matrix.Blocks[index];
            if (block.Target is not { } node || block.Holder == node || block.LoadingOn is not null)
                continue;
            loads ??= CountLoads(matrix);
            int underWay = loads.GetValueOrDefault(node);

            // The eviction of the node's old copy would take the new one with it.
            bool awaitsEviction = matrix.Leftovers.Contains((node, index));
            if (underWay == LoadsPerNode || awaitsEviction)
                continue;

            loads[node] = underWay + 1;
            block.LoadingOn = node;
            _nodes[node].OfferFor(matrix)?.Remove(index);
            long task = AddTask(new TaskState.Load(node, matrix, index));
            Commands.Enqueue(new Command.Load(task, node, matrix.Id, index));
        }
    }

    private static Dictionary<long, int> CountLoads(MatrixState matrix) =>
        matrix.Blocks.Select(block => block.LoadingOn).OfType<long>().CountBy(node => node).ToDictionary();

    private static void LoadDone(TaskState.Load load)
    {
        BlockState block = load.Matrix.Blocks[load.Block];
        if (block.Holder is { } previous)
            load.Matrix.Leftovers.Add((previous, load.Block));
        block.Holder = load.Taker;
        block.LoadingOn = null;
    }

    /// <summary>The node keeps the blocks that it has, and is given no more.</summary>
    private void LoadFailed(TaskState.Load load, Exception cause)
    {
        MatrixState matrix = load.Matrix;
        matrix.Blocks[load.Block].LoadingOn = null;
        matrix.Refusals[load.Taker] = new(matrix.CountHeldBy(load.Taker), cause);
        Place(matrix);
    }
}
