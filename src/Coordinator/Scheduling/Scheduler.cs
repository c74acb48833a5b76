using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>
/// The coordinator's decisions: which node holds which block, and who runs what. Each public method is an event, and
/// what it calls for comes out of <see cref="Commands"/>. It has no threads, no clock and no network, and ignores
/// reports on tasks it no longer knows, which makes late and repeated replies harmless.
/// </summary>
/// <remarks>Nothing in this folder has a lock. The caller holds one around each event and its commands.</remarks>
/// <param name="workerWait">How long a request may need a block that no node can take.</param>
internal sealed partial class Scheduler(TimeSpan workerWait)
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

    public void NodeJoined(long node, long memoryBytes)
    {
        _nodes.Add(node, new(memoryBytes));
        PlaceAll();
        Advance();
    }

    public void NodeDraining(long node)
    {
        if (!_nodes.TryGetValue(node, out NodeState? state))
            return;
        state.IsDraining = true;
        PlaceAll();
        Advance();
    }

    public void NodeLost(long node)
    {
        if (!_nodes.ContainsKey(node))
            return;
        RemoveNode(node);
        PlaceAll();
        Advance();
    }

    /// <param name="blocks">A power of two.</param>
    /// <param name="workingBytes">The least memory of a node that can work on it.</param>
    public void MatrixAdded(long matrix, int blocks, long blockBytes, long workingBytes)
    {
        MatrixState state = new(matrix, blocks, blockBytes, workingBytes);
        _matrices[matrix] = state;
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
    public void Requested(long request, long matrix, bool isRound)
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

        _requests[request] = new(request, state, isRound);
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
        if (state.Request is { } request)
            RunDone(state, request);
        else
            LoadDone(state);
        Advance();
    }

    /// <summary>A round would fail anywhere, but another node may well manage a load.</summary>
    public void TaskFailed(long task, Exception cause)
    {
        if (!_tasks.Remove(task, out TaskState? state))
            return;
        if (state.Request is { } request)
            Fail(request, cause);
        else
            LoadFailed(state, cause);
        Advance();
    }

    public void TimePassed(TimeSpan elapsed)
    {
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

    private static void LoadDone(TaskState load)
    {
        int index = load.Blocks.First;
        BlockState block = load.Matrix.Blocks[index];
        if (block.Holder is { } previous)
            load.Matrix.Leftovers.Add((previous, index));
        block.Holder = load.Node;
        block.LoadingOn = null;
    }

    /// <summary>The node keeps the blocks that it has, and is given no more.</summary>
    private void LoadFailed(TaskState load, Exception cause)
    {
        MatrixState matrix = load.Matrix;
        matrix.Blocks[load.Blocks.First].LoadingOn = null;
        matrix.Refusals[load.Node] = new(matrix.CountHeldBy(load.Node), cause);
        Place(matrix);
    }

    private void RunDone(TaskState run, RequestState request)
    {
        request.Finish(run.Node, run.Blocks);
        Commands.Enqueue(new Command.Accept(request.Id, run.Blocks));
    }
}
