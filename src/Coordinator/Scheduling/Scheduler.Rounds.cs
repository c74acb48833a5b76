using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>Who runs and merges what, and what is done again when a node is lost.</summary>
internal sealed partial class Scheduler
{
    // One range is sent up while the next is gathered.
    private const int MergesAtOnce = 2;

    private void AdvanceRequest(RequestState request)
    {
        if (request.IsFinished)
            Complete(request);
        else if (request.Matrix.Refusals.Count > 0 && request.IsStranded)
            Fail(request, request.Matrix.CauseOfRefusals());
        else if (request.Merging is { } merging && request.HasRunEveryBlock)
            StartMerges(request, merging);
        else
            StartRuns(request);
    }

    private void StartRuns(RequestState request)
    {
        foreach ((long node, BlockRun blocks) in request.Runnable())
        {
            request.Start(node, blocks);
            long task = AddTask(new TaskState.Run(node, request, blocks));
            Commands.Enqueue(new Command.Run(task, node, request.Id, blocks));
        }
    }

    /// <summary>The ranges go round the holders. If one has no bulk path, they are the coordinator's.</summary>
    private void StartMerges(RequestState request, MergeState merging)
    {
        if (!merging.HasPendingRange)
            return;
        long[] holders = [.. merging.Held.Select(run => run.Node).Distinct()];
        bool isAmongNodes = !merging.FallsToCoordinator && Array.TrueForAll(holders, node => _nodes[node].IsLinked);
        long?[] mergers = isAmongNodes ? [.. holders.Cast<long?>()] : [null];
        ILookup<long?, TaskState.Merge> underWay = _tasks.Values
            .OfType<TaskState.Merge>()
            .Where(merge => merge.Round == request)
            .ToLookup(merge => merge.Node);
        (long, BlockRun)[] held = [.. merging.Held.OrderBy(run => run.Blocks.First)];
        for (int turn = 0; turn < MergesAtOnce; turn++)
        {
            foreach (long? merger in mergers.Where(merger => underWay[merger].Count() <= turn))
            {
                if (!merging.HasPendingRange)
                    return;
                int range = merging.StartRange();
                long task = AddTask(new TaskState.Merge(merger, request, range));
                Commands.Enqueue(new Command.Merge(task, merger, request.Id, range, held));
            }
        }
    }

    private void RunDone(TaskState.Run run)
    {
        run.Round.Finish(run.Holder, run.Blocks);
        if (run.Round.Merging is { } merging)
            merging.Held.Add((run.Holder, run.Blocks));
        else
            Commands.Enqueue(new Command.Accept(run.Round.Id, run.Blocks));
    }

    private void MergeDone(TaskState.Merge merge)
    {
        merge.Round.Merging!.FinishRange();
        Commands.Enqueue(new Command.AcceptRange(merge.Round.Id, merge.Range));
    }

    /// <summary>The coordinator reaches every node, whether or not they reach each other.</summary>
    private void MergeFailed(TaskState.Merge merge, Exception cause)
    {
        if (merge.Node is null)
        {
            Fail(merge.Round, cause);
            return;
        }
        merge.Round.Merging!.FallsToCoordinator = true;
        merge.Round.Merging.LoseRange(merge.Range);
    }

    /// <summary>
    /// What the node had not finished becomes pending again, and so do the partials that it held. What has reached the
    /// coordinator still counts.
    /// </summary>
    private void LoseWork(RequestState request, long node)
    {
        List<BlockRun> lost = [.. TakeTasks<TaskState.Run>(request, run => run.Node == node).Select(run => run.Blocks)];
        if (request.Merging is { } merging && merging.IsHolder(node))
        {
            // Every merge under way draws on its partials.
            foreach (TaskState.Merge merge in TakeTasks<TaskState.Merge>(request, _ => true))
                merging.LoseRange(merge.Range);
            lost.AddRange(merging.Held.Where(run => run.Node == node).Select(run => run.Blocks));
            merging.Held.RemoveAll(run => run.Node == node);

            // It was most likely this loss that made a merge fail.
            merging.FallsToCoordinator = false;
        }
        int losses = lost.Select(blocks => request.Lose(node, blocks)).DefaultIfEmpty().Max();
        BlocksRedone += lost.Sum(blocks => blocks.Count);
        if (losses < MaxLosses)
            return;
        ClusterException cause = new(
            $"{MaxLosses} nodes in turn were lost while they worked on the same part of this job; "
            + "they may be running out of memory");
        Fail(request, cause);
    }

    private List<T> TakeTasks<T>(RequestState request, Func<T, bool> match)
        where T : TaskState
    {
        List<T> taken = [.. _tasks.Values.OfType<T>().Where(task => task.Request == request && match(task))];
        RemoveTasks(task => task is T typed && taken.Contains(typed));
        return taken;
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
}
