using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Tests.Scheduling;

/// <summary>
/// The scheduler in a made-up world where nodes join, crash unnoticed, drain and fail to load, and replies come in any
/// order, long after their node was declared lost, and twice. Nodes answer only from the blocks they really hold.
/// </summary>
internal sealed class Simulation(int seed)
{
    private static readonly TimeSpan WorkerWait = TimeSpan.FromSeconds(30);

    private readonly Random _random = new(seed);
    private readonly Scheduler _scheduler = new(WorkerWait);
    private readonly List<Machine> _machines = [];
    private readonly Dictionary<long, int> _matrices = [];
    private readonly Dictionary<long, Job> _jobs = [];
    private readonly List<Action> _pending = [];
    private double _partial;
    private long _lastId;

    public int Answers { get; private set; }

    public List<string> Failures { get; } = [];

    public long BlocksRedone => _scheduler.BlocksRedone;

    /// <summary>A time of trouble, and then a calm one in which everything must come to an end.</summary>
    public void Run()
    {
        for (var step = 0; step < 400; step++)
        {
            Disturb();
            Execute();
        }

        for (var step = 0; _pending.Count > 0 || _jobs.Count > 0; step++)
        {
            Assert.True(step < 100_000, "a request never ended");
            if (_pending.Count > 0)
                Deliver();
            else
                _scheduler.TimePassed(TimeSpan.FromSeconds(1));
            Execute();
        }

        Assert.DoesNotContain(_machines, machine => machine.IsDraining && machine.IsAlive);
        foreach (var (matrix, state) in _scheduler.Matrices)
        {
            for (var block = 0; block < state.Blocks.Length; block++)
            {
                var holder = _machines.SingleOrDefault(machine => machine.IsAlive && machine.Holds(matrix, block));
                Assert.Equal(state.Blocks[block].Holder, holder?.Id);
            }
        }
    }

    // Magnitudes so far apart that any other bracketing, or a block left out or counted twice, changes the sum.
    private static double Value(long request, int block)
    {
        var exponent = (int)((request + (block * 7)) % 20);
        return Math.ScaleB(Math.Sin((request * 100) + block), exponent);
    }

    private static double TreeSum(long request, int first, int count)
    {
        if (count == 1)
            return Value(request, first);
        var half = count / 2;
        return TreeSum(request, first, half) + TreeSum(request, first + half, half);
    }

    /// <summary>One event. The width of a case's range is how often it comes, out of 200.</summary>
    private void Disturb()
    {
        var machine = Pick(_machines.FindAll(machine => machine.IsAlive));
        var matrix = Pick([.. _matrices.Keys]);
        switch (_random.Next(200))
        {
            case < 8:
                _machines.Add(new(++_lastId) { HasFullDisk = _random.Next(12) == 0 });
                _scheduler.NodeJoined(_lastId, _random.Next(1, 9) * 100);
                break;
            case < 13 when machine is not null:
                machine.IsAlive = false;
                _pending.Add(() => _scheduler.NodeLost(machine.Id));
                break;
            case < 15 when machine is not null:
                machine.IsDraining = true;
                _scheduler.NodeDraining(machine.Id);
                break;
            case < 19 when _matrices.Count < 3:
                _matrices[++_lastId] = 1 << _random.Next(5);
                _scheduler.MatrixAdded(_lastId, _matrices[_lastId], 10, workingBytes: _random.Next(300));
                break;
            case 19 when _matrices.Remove(matrix):
                _scheduler.MatrixDropped(matrix);
                break;
            case 20 when _jobs.Count > 0:
                var cancelled = Pick([.. _jobs.Keys]);
                _jobs.Remove(cancelled);
                _scheduler.Cancelled(cancelled);
                break;
            case < 36 when matrix != 0:
                TreeFold fold = new((left, right) => left.Doubles[0] += right.Doubles[0]);
                _jobs[++_lastId] = new(matrix, _matrices[matrix], IsRound: _random.Next(6) > 0, fold);
                _scheduler.Requested(_lastId, matrix, _jobs[_lastId].IsRound);
                break;
            case < 42:
                _scheduler.TimePassed(TimeSpan.FromSeconds(_random.Next(12)));
                break;
            case var _ when _pending.Count > 0:
                Deliver();
                break;
        }
    }

    private void Deliver()
    {
        var happening = Pick(_pending);
        _pending.Remove(happening);
        happening();
    }

    private void Execute()
    {
        while (_scheduler.Commands.TryDequeue(out var command))
        {
            switch (command)
            {
                case Command.Load load:
                    Work(load.Node, machine => Load(machine, load));
                    break;
                case Command.Run run:
                    var matrix = _jobs[run.Request].Matrix;
                    Work(run.Node, machine => Compute(machine, run, matrix));
                    break;
                case Command.Evict evict:
                    Assert.True(Find(evict.Node).Blocks.Remove((evict.Matrix, evict.Block)));
                    break;
                case Command.Release release:
                    Assert.True(Find(release.Node).IsDraining);
                    Find(release.Node).IsAlive = false;
                    break;
                case Command.Accept accept:
                    Payload partial = new(sizeof(double));
                    partial.Doubles[0] = _partial;
                    _jobs[accept.Request].Fold.Add(accept.Blocks, partial);
                    break;
                case Command.Complete complete:
                    Check(complete.Request);
                    break;
                case Command.Fail fail:
                    Assert.True(_jobs.Remove(fail.Request));
                    Failures.Add(Assert.IsType<ClusterException>(fail.Cause).Message);
                    break;
            }
        }
    }

    private void Work(long node, Func<Machine, Action> work) => _pending.Add(() =>
    {
        var machine = Find(node);
        if (!machine.IsAlive)
            return;
        var reply = work(machine);
        var copies = _random.Next(8) == 0 ? 2 : 1;
        _pending.AddRange(Enumerable.Repeat(reply, copies));
    });

    private Action Load(Machine machine, Command.Load load)
    {
        if (machine.HasFullDisk && machine.Blocks.Count >= 2)
            return () => _scheduler.TaskFailed(load.Task, new ClusterException("the disk is full"));
        machine.Blocks.Add((load.Matrix, load.Block));
        return () => _scheduler.TaskDone(load.Task);
    }

    private Action Compute(Machine machine, Command.Run run, long matrix)
    {
        var holdsAll = run.Blocks.Blocks().All(block => machine.Holds(matrix, block));
        var partial = holdsAll ? TreeSum(run.Request, run.Blocks.First, run.Blocks.Count) : double.NaN;
        return () =>
        {
            _partial = partial;
            _scheduler.TaskDone(run.Task);
        };
    }

    private void Check(long request)
    {
        Assert.True(_jobs.Remove(request, out var job));
        if (!job.IsRound)
        {
            Assert.All(
                Enumerable.Range(0, job.Blocks),
                block => Assert.Contains(_machines, machine => machine.Holds(job.Matrix, block)));
            return;
        }

        using var total = job.Fold.Take(new(0, job.Blocks));
        Assert.Equal(TreeSum(request, 0, job.Blocks), total.Doubles[0]);
        Answers++;
    }

    private Machine Find(long node) => _machines.Find(machine => machine.Id == node);

    private T Pick<T>(List<T> items) => items.Count == 0 ? default : items[_random.Next(items.Count)];

    private sealed record Job(long Matrix, int Blocks, bool IsRound, TreeFold Fold);

    private sealed class Machine(long id)
    {
        public long Id => id;

        public bool IsAlive { get; set; } = true;

        public bool IsDraining { get; set; }

        public bool HasFullDisk { get; init; }

        public HashSet<(long Matrix, int Block)> Blocks { get; } = [];

        public bool Holds(long matrix, int block) => Blocks.Contains((matrix, block));
    }
}
