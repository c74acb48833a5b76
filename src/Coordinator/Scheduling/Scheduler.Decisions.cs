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
    }

    /// <summary>Sets each block's target. Nothing moves until <see cref="Advance"/>.</summary>
    private void Place(MatrixState matrix)
    {
        long?[] current = [.. matrix.Blocks.Select(block => block.LoadingOn ?? block.Holder)];
        long?[] plan = Placement.Plan(current, Candidates(matrix));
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
            candidates.Add(new(id, node.MemoryBytes, otherBytes.GetValueOrDefault(id), maxBlocks));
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

    /// <summary>Gives every command that the state calls for.</summary>
    private void Advance()
    {
        ReleaseDrained();
        foreach (MatrixState matrix in _matrices.Values)
        {
            EvictLeftovers(matrix);
            StartLoads(matrix);
        }

        foreach (RequestState request in _requests.Values)
        {
            if (request.IsFinished)
                Complete(request);
            else if (request.Matrix.Refusals.Count > 0 && request.IsStranded)
                Fail(request, request.Matrix.CauseOfRefusals());
            else
                StartRuns(request);
        }
    }

    private void ReleaseDrained()
    {
        foreach ((long id, NodeState node) in _nodes)
        {
            if (node.IsDraining && !HasTask(id) && !HasBlockToHandOver(id))
            {
                RemoveNode(id);
                Commands.Enqueue(new Command.Release(id));
            }
        }
    }

    private bool HasTask(long node) => _tasks.Values.Any(task => task.Node == node);

    /// <summary>A block that no other node can take is no reason to stay.</summary>
    private bool HasBlockToHandOver(long node) => _matrices.Values
        .SelectMany(matrix => matrix.Blocks)
        .Any(block => block.Holder == node && block.Target is not null);

    private void EvictLeftovers(MatrixState matrix)
    {
        for (int i = matrix.Leftovers.Count - 1; i >= 0; i--)
        {
            (long node, int block) = matrix.Leftovers[i];
            if (_tasks.Values.Any(task => task.Uses(node, matrix, block)))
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
            long task = AddTask(new(node, matrix, new BlockRun(index, 1), Request: null));
            Commands.Enqueue(new Command.Load(task, node, matrix.Id, index));
        }
    }

    private static Dictionary<long, int> CountLoads(MatrixState matrix) =>
        matrix.Blocks.Select(block => block.LoadingOn).OfType<long>().CountBy(node => node).ToDictionary();

    private void StartRuns(RequestState request)
    {
        foreach ((long node, BlockRun blocks) in request.Runnable())
        {
            request.Start(node, blocks);
            long task = AddTask(new(node, request.Matrix, blocks, request));
            Commands.Enqueue(new Command.Run(task, node, request.Id, blocks));
        }
    }

    private long AddTask(TaskState task)
    {
        _lastTask++;
        _tasks[_lastTask] = task;
        return _lastTask;
    }

    /// <summary>
    /// Takes a node out of every record. What it had not finished of each round becomes pending again; the partials
    /// that it has sent still count.
    /// </summary>
    private void RemoveNode(long node)
    {
        _nodes.Remove(node);
        foreach (MatrixState matrix in _matrices.Values)
            matrix.RemoveNode(node);
        foreach ((long id, TaskState task) in _tasks)
        {
            if (task.Node != node)
                continue;
            _tasks.Remove(id);
            if (task.Request is { } request)
                Redo(request, task);
        }
    }

    private void Redo(RequestState request, TaskState task)
    {
        int losses = request.Lose(task.Node, task.Blocks);
        BlocksRedone += task.Blocks.Count;
        if (losses < MaxLosses)
            return;
        ClusterException cause = new(
            $"{MaxLosses} nodes in turn were lost while they worked on the same part of this job; "
            + "they may be running out of memory");
        Fail(request, cause);
    }

    private void Complete(RequestState request)
    {
        _requests.Remove(request.Id);
        Commands.Enqueue(new Command.Complete(request.Id));
    }

    private void Fail(RequestState request, Exception cause)
    {
        RemoveRequest(request);
        Commands.Enqueue(new Command.Fail(request.Id, cause));
    }

    private void RemoveRequest(RequestState request)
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
