using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>
/// The coordinator's decisions: which node holds which block, and who runs what. Each public method is an event, and
/// what it calls for comes out of <see cref="Commands"/>. It has no threads, no clock and no network, and ignores
/// reports on tasks it no longer knows, which makes late and repeated replies harmless.
/// </summary>
/// <remarks>Nothing in this folder has a lock. The caller holds one around each event and its commands.</remarks>
/// <param name="workerWait">How long a request may need a block that no node can take.</param>
/// <param name="returnWait">How long blocks on the disk of an absent node wait for it, before they are sent.</param>
internal sealed partial class Scheduler(TimeSpan workerWait, TimeSpan returnWait = default)
{
    /// <summary>Work that has been lost this often is taken to be what kills the nodes.</summary>
    public const int MaxLosses = 5;

    // Several loops remove from these as they go, which a Dictionary allows.
    private readonly Dictionary<long, NodeState> _nodes = [];
    private readonly Dictionary<long, MatrixState> _matrices = [];
    private readonly Dictionary<long, RequestState> _requests = [];
    private readonly Dictionary<long, TaskState> _tasks = [];
    private long _lastTask;

    public Queue<Command> Commands { get; } = new();

    public long BlocksRedone { get; private set; }

    public IReadOnlyDictionary<long, MatrixState> Matrices => _matrices;

    /// <param name="neededBytes">Given if there are nodes, but none with that much memory.</param>
    public static ClusterException NoNode(TimeSpan waited, long? neededBytes = null)
    {
        string withMemory = neededBytes is { } bytes ? $" with {ByteSize.Format(bytes)} of --memory" : "";
        return new($"no worker node{withMemory} was up for {waited.TotalSeconds:0.#} s; start one with 'plumb node'");
    }

    public void NodeJoined(long node, NodeState state)
    {
        _nodes.Add(node, state);
        _hasOffers |= state.Offers.Count > 0;
        foreach (MatrixState matrix in _matrices.Values)
            AwaitOthers(matrix, state);
        PlaceAll();
        Advance();
    }

    public void NodeDraining(long node)
    {
        if (!_nodes.TryGetValue(node, out NodeState? state))
            return;
        state.IsDraining = true;
        if (state.KeepsPieces)
            DelayHandOver(node);
        PlaceAll();
        Advance();
    }

    /// <param name="mayReturn">Whether it has only just gone, as a process that is started again has.</param>
    public void NodeLost(long node, bool mayReturn = false)
    {
        if (!_nodes.ContainsKey(node))
            return;
        RemoveNode(node, mayReturn);
        PlaceAll();
        Advance();
    }

    /// <param name="blocks">A power of two.</param>
    /// <param name="workingBytes">The least memory of a node that can work on it.</param>
    /// <param name="key">What the nodes' disks know it by, if they are to keep it.</param>
    public void MatrixAdded(long matrix, int blocks, long blockBytes, long workingBytes, Guid? key = null)
    {
        MatrixState state = new(matrix, blocks, blockBytes, workingBytes) { Key = key };
        _matrices[matrix] = state;
        if (_nodes.Values.Any(node => node.OfferFor(state) is not null))
            state.ReturnWait = returnWait;
        Place(state);
        Advance();
    }

    /// <summary>The caller tells the nodes.</summary>
    public void MatrixDropped(long matrix)
    {
        if (!_matrices.Remove(matrix, out MatrixState? state))
            return;
        foreach (RequestState request in _requests.Values.Where(request => request.Matrix == state).ToList())
            Fail(request, Dropped());
        RemoveTasks(task => task.Matrix == state);
        Advance();
    }

    /// <summary>Asks for a round on every block, or only to hear when every block is loaded.</summary>
    /// <param name="ranges">How many ranges the result is merged in. With none, each partial goes straight up.</param>
    public void Requested(long request, long matrix, bool isRound, int ranges = 0)
    {
        if (!_matrices.TryGetValue(matrix, out MatrixState? state))
        {
            Commands.Enqueue(new Command.Fail(request, Dropped()));
            return;
        }

        // What made the nodes refuse, a full disk say, may have been put right since.
        if (state.Refusals.Count > 0 && Array.Exists(state.Blocks, block => block.IsStranded))
        {
            state.Refusals.Clear();
            Place(state);
        }

        _requests[request] = new(request, state, isRound) { Merging = ranges > 0 ? new(ranges) : null };
        Advance();
    }

    public void Cancelled(long request)
    {
        if (!_requests.TryGetValue(request, out RequestState? state))
            return;
        RemoveRequest(state);
        Advance();
    }

    public void TaskDone(long task)
    {
        if (!_tasks.Remove(task, out TaskState? state))
            return;
        if (state is TaskState.Run run)
            RunDone(run);
        else if (state is TaskState.Merge merge)
            MergeDone(merge);
        else
            LoadDone((TaskState.Load)state);
        Advance();
    }

    /// <summary>A round would fail anywhere, but another node may well manage a load.</summary>
    public void TaskFailed(long task, Exception cause)
    {
        if (!_tasks.Remove(task, out TaskState? state))
            return;
        if (state is TaskState.Run run)
            Fail(run.Round, cause);
        else if (state is TaskState.Merge merge)
            MergeFailed(merge, cause);
        else
            LoadFailed((TaskState.Load)state, cause);
        Advance();
    }

    /// <summary>Has the nodes delete what they offer of matrices that are neither held nor wanted later.</summary>
    public void KeepOnly(Func<IEnumerable<Guid>> wanted)
    {
        if (!_hasOffers)
            return;
        IEnumerable<Guid> held = _matrices.Values.Select(matrix => matrix.Key).OfType<Guid>();
        foreach (Guid key in _nodes.Values.SelectMany(node => node.Offers.Keys).Except(wanted().Concat(held)).ToList())
            DiscardOffers(key);
    }

    public void TimePassed(TimeSpan elapsed)
    {
        CountDownReturns(elapsed);
        foreach (RequestState request in _requests.Values.ToList())
        {
            request.Waited = request.IsStranded ? request.Waited + elapsed : TimeSpan.Zero;
            if (request.Waited <= workerWait)
                continue;
            long? neededBytes = _nodes.Count > 0 ? request.Matrix.WorkingBytes : null;
            Fail(request, NoNode(workerWait, neededBytes));
        }

        Advance();
    }

    private static ClusterException Dropped() => new("the matrix was dropped");

    /// <summary>Gives every command that the state calls for.</summary>
    private void Advance()
    {
        foreach (RequestState request in _requests.Values)
            AdvanceRequest(request);
        ReleaseDrained();
        foreach (MatrixState matrix in _matrices.Values)
        {
            EvictLeftovers(matrix);
            StartLoads(matrix);
            DiscardOffers(matrix);
        }
    }

    /// <summary>Takes a node out of every record.</summary>
    private void RemoveNode(long node, bool mayReturn)
    {
        _nodes.Remove(node, out NodeState? state);
        foreach (MatrixState matrix in _matrices.Values)
        {
            bool takesBlocksAlong = state!.KeepsPieces && matrix.Key is not null && matrix.CountHeldBy(node) > 0;
            matrix.IsOnAbsentDisk |= takesBlocksAlong;
            if (takesBlocksAlong && mayReturn)
                matrix.ReturnWait = returnWait;
            matrix.RemoveNode(node);
        }
        foreach (RequestState request in _requests.Values)
            LoseWork(request, node);
        RemoveTasks(task => task.Node == node);
    }

    private long AddTask(TaskState task)
    {
        _lastTask++;
        _tasks[_lastTask] = task;
        return _lastTask;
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
