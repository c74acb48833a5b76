using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>What follows from the state, whichever event changed it.</summary>
internal sealed partial class Scheduler
{
    // One block travels while the next is read.
    private const int LoadsPerNode = 2;

    private void PlaceAll()
    {
        foreach (MatrixState matrix in _matrices.Values)
            Place(matrix);
        Advance();
    }

    private void Place(MatrixState matrix)
    {
        Dictionary<long, long> otherBytes = _matrices.Values.Where(other => other != matrix)
            .SelectMany(other => other.Blocks, (other, block) => (block.Target, other.BlockBytes))
            .Where(block => block.Target is not null)
            .AggregateBy(block => block.Target!.Value, 0L, (sum, block) => sum + block.BlockBytes)
            .ToDictionary();
        List<Candidate> candidates = [];
        foreach ((long id, NodeState node) in _nodes)
        {
            int most = matrix.Refusals.TryGetValue(id, out var refusal) ? refusal.Blocks : int.MaxValue;
            if (!node.IsDraining && node.MemoryBytes >= matrix.WorkingBytes)
                candidates.Add(new(id, node.MemoryBytes, otherBytes.GetValueOrDefault(id), most));
        }

        long?[] plan = Placement.Plan([.. matrix.Blocks.Select(block => block.LoadingOn ?? block.Holder)], candidates);
        for (int block = 0; block < plan.Length; block++)
            matrix.Blocks[block].Target = plan[block];
    }

    private void Advance()
    {
        ReleaseDrained();
        foreach (MatrixState matrix in _matrices.Values)
        {
            EvictLeftovers(matrix);
            StartLoads(matrix);
        }

        // Removing from a dictionary does not disturb its enumeration.
        foreach (RequestState request in _requests.Values)
        {
            if (request.IsFinished)
            {
                _requests.Remove(request.Id);
                Commands.Enqueue(new Command.Complete(request.Id));
            }
            else if (request.Matrix.Refusals.Count > 0 && request.IsStranded)
            {
                // A fault in the input is the cause to report, whichever node happened to refuse first.
                Fail(request, request.Matrix.Refusals.Values.OrderBy(refusal => refusal.Cause is not InvalidInputException).First().Cause);
            }
            else
            {
                StartRuns(request);
            }
        }
    }

    private void ReleaseDrained()
    {
        foreach ((long id, NodeState node) in _nodes)
        {
            if (node.IsDraining && !IsNeeded(id))
            {
                Forget(id);
                Commands.Enqueue(new Command.Release(id));
            }
        }
    }

    private bool IsNeeded(long node) =>
        _tasks.Values.Any(task => task.Node == node) || _matrices.Values.SelectMany(matrix => matrix.Blocks).Any(block => block.Holder == node && block.Target is not null);

    private void EvictLeftovers(MatrixState matrix)
    {
        for (int i = matrix.Leftovers.Count - 1; i >= 0; i--)
        {
            (long node, int block) = matrix.Leftovers[i];
            if (_tasks.Values.Any(task => task.Node == node && task.Matrix == matrix && task.Blocks.Contains(block)))
                continue;
            matrix.Leftovers.RemoveAt(i);
            Commands.Enqueue(new Command.Evict(node, matrix.Id, block));
        }
    }

    private void StartLoads(MatrixState matrix)
    {
        Dictionary<long, int>? loads = null;
        for (int index = 0; index < matrix.Blocks.Length; index++)
        {
            BlockState block = matrix.Blocks[index];
            if (block.Target is not { } node || block.Holder == node || block.LoadingOn is not null)
                continue;
            loads ??= matrix.Blocks.Select(other => other.LoadingOn).OfType<long>().CountBy(other => other).ToDictionary();
            if (loads.GetValueOrDefault(node) == LoadsPerNode || matrix.Leftovers.Contains((node, index)))
                continue;
            loads[node] = loads.GetValueOrDefault(node) + 1;
            block.LoadingOn = node;
            _tasks[++_lastTask] = new(node, matrix, new(index, 1), null);
            Commands.Enqueue(new Command.Load(_lastTask, node, matrix.Id, index));
        }
    }

    private void StartRuns(RequestState request)
    {
        foreach ((long node, BlockRun blocks) in request.Runnable())
        {
            request.Busy.Add(node);
            request.Mark(blocks, BlockProgress.Running);
            _tasks[++_lastTask] = new(node, request.Matrix, blocks, request);
            Commands.Enqueue(new Command.Run(_lastTask, node, request.Id, blocks));
        }
    }

    /// <summary>Takes a node out of every record. Its unfinished part of each round becomes pending again; its finished part stays.</summary>
    private bool Forget(long node)
    {
        if (!_nodes.Remove(node))
            return false;
        foreach (MatrixState matrix in _matrices.Values)
        {
            matrix.Refusals.Remove(node);
            matrix.Leftovers.RemoveAll(leftover => leftover.Node == node);
            foreach (BlockState block in matrix.Blocks)
                (block.Holder, block.Target, block.LoadingOn) = (Unless(block.Holder), Unless(block.Target), Unless(block.LoadingOn));
        }

        foreach ((long id, TaskState task) in _tasks)
        {
            if (task.Node == node && _tasks.Remove(id) && task.Request is { } request)
                Redo(request, task);
        }

        return true;

        long? Unless(long? other) => other == node ? null : other;
    }

    private void Redo(RequestState request, TaskState task)
    {
        request.Busy.Remove(task.Node);
        request.Mark(task.Blocks, BlockProgress.Pending);
        BlocksRedone += task.Blocks.Count;
        if (task.Blocks.Blocks().Max(block => ++request.Losses[block]) >= MaxLosses)
            Fail(request, new ClusterException($"{MaxLosses} nodes in turn were lost while they worked on the same part of this job; they may be running out of memory"));
    }

    private void Fail(RequestState request, Exception cause)
    {
        Remove(request);
        Commands.Enqueue(new Command.Fail(request.Id, cause));
    }

    private void Remove(RequestState request)
    {
        _requests.Remove(request.Id);
        RemoveTasks(task => task.Request == request);
    }

    private void RemoveTasks(Func<TaskState, bool> match)
    {
        foreach ((long id, TaskState task) in _tasks)
        {
            if (match(task))
                _tasks.Remove(id);
        }
    }
}
