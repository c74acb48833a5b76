using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>
/// The coordinator's decisions: which node holds which block, and who runs what. Each public method is an event, and
/// what it calls for comes out of <see cref="Commands"/>. It has no threads, no clock and no network, and ignores
/// reports on tasks it no longer knows, which makes late and repeated replies harmless.
/// </summary>
internal sealed partial class Scheduler(TimeSpan workerWait)
{
    /// <summary>Work that has been lost this often is taken to be what kills the nodes.</summary>
    public const int MaxLosses = 5;

    private readonly Dictionary<long, NodeState> _nodes = [];
    private readonly Dictionary<long, MatrixState> _matrices = [];
    private readonly Dictionary<long, RequestState> _requests = [];
    private readonly Dictionary<long, TaskState> _tasks = [];
    private long _lastTask;

    public Queue<Command> Commands { get; } = new();

    public long BlocksRedone { get; private set; }

    public IReadOnlyDictionary<long, MatrixState> Matrices => _matrices;

    public void NodeJoined(long node, long memoryBytes)
    {
        _nodes.Add(node, new(memoryBytes));
        PlaceAll();
    }

    public void NodeDraining(long node)
    {
        if (!_nodes.TryGetValue(node, out NodeState? state))
            return;
        state.IsDraining = true;
        PlaceAll();
    }

    public void NodeLost(long node)
    {
        if (Forget(node))
            PlaceAll();
    }

    /// <param name="blocks">A power of two.</param>
    /// <param name="workingBytes">The least memory of a node that takes part.</param>
    public void MatrixAdded(long matrix, int blocks, long blockBytes, long workingBytes)
    {
        Place(_matrices[matrix] = new(matrix, blocks, blockBytes, workingBytes));
        Advance();
    }

    /// <summary>The caller tells the nodes.</summary>
    public void MatrixDropped(long matrix)
    {
        if (!_matrices.Remove(matrix, out MatrixState? state))
            return;
        foreach (RequestState request in _requests.Values.Where(request => request.Matrix == state).ToList())
            Fail(request, new ClusterException("the matrix was dropped"));
        RemoveTasks(task => task.Matrix == state);
        Advance();
    }

    /// <summary>Asks for a round on every block, or only to hear when every block is loaded.</summary>
    public void Requested(long request, long matrix, bool isRound)
    {
        if (!_matrices.TryGetValue(matrix, out MatrixState? state))
        {
            Commands.Enqueue(new Command.Fail(request, new ClusterException("the matrix was dropped")));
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
        Remove(state);
        Advance();
    }

    public void TaskDone(long task)
    {
        if (!_tasks.Remove(task, out TaskState? state))
            return;
        if (state.Request is { } request)
        {
            request.Busy.Remove(state.Node);
            request.Mark(state.Blocks, BlockProgress.Done);
            Commands.Enqueue(new Command.Accept(request.Id, state.Blocks));
        }
        else
        {
            BlockState block = state.Matrix.Blocks[state.Blocks.First];
            if (block.Holder is { } previous)
                state.Matrix.Leftovers.Add((previous, state.Blocks.First));
            (block.Holder, block.LoadingOn) = (state.Node, null);
        }

        Advance();
    }

    /// <summary>A round would fail anywhere, but another node may well manage a load.</summary>
    public void TaskFailed(long task, Exception cause)
    {
        if (!_tasks.Remove(task, out TaskState? state))
            return;
        if (state.Request is { } request)
        {
            Fail(request, cause);
        }
        else
        {
            state.Matrix.Blocks[state.Blocks.First].LoadingOn = null;
            state.Matrix.Refusals[state.Node] = (state.Matrix.Blocks.Count(block => block.Holder == state.Node), cause);
            Place(state.Matrix);
        }

        Advance();
    }

    public void TimePassed(TimeSpan elapsed)
    {
        foreach (RequestState request in _requests.Values.ToList())
        {
            request.Waited = request.IsStranded ? request.Waited + elapsed : TimeSpan.Zero;
            if (request.Waited > workerWait)
                Fail(request, NoNode(workerWait, _nodes.Count > 0 ? request.Matrix.WorkingBytes : null));
        }

        Advance();
    }

    public static ClusterException NoNode(TimeSpan waited, long? neededBytes = null) => new(
        $"no worker node{(neededBytes is { } bytes ? $" with {ByteSize.Format(bytes)} of --memory" : "")} was up for {waited.TotalSeconds:0.#} s; start one with 'plumb node'");
}
