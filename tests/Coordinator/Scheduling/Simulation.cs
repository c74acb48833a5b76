using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Tests.Scheduling;

/// <summary>
/// The scheduler in a made-up world where nodes join, crash unnoticed, come back with their disks, drain, fail to load
/// and cannot reach each other, and replies come in any order, long after their node was declared lost, and twice.
/// Nodes answer only from the blocks and the partials that they really hold.
/// </summary>
internal sealed class Simulation(int seed)
{
    private static readonly TimeSpan WorkerWait = TimeSpan.FromSeconds(30);

    private readonly Random _random = new(seed);
    private readonly Scheduler _scheduler = new(WorkerWait, returnWait: TimeSpan.FromSeconds(8));
    private readonly List<Machine> _machines = [];
    private readonly Dictionary<long, int> _matrices = [];
    private readonly Dictionary<long, Job> _jobs = [];
    private readonly List<Action> _pending = [];
    private double _partial;
    private long _lastId;

    public int Answers { get; private set; }

    public int RangesFromNodes { get; private set; }

    public int RangesFromCoordinator { get; private set; }

    /// <summary>Nodes that died with a partial that a round still needed.</summary>
    public int HoldersKilled { get; private set; }

    public int BlocksFromDisk { get; private set; }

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

        for (var step = 0; _pending.Count > 0 || _jobs.Count > 0 || IsWaiting(); step++)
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
    private static double Value(long request, int range, int block)
    {
        var exponent = (int)((request + (block * 7)) % 20);
        return Math.ScaleB(Math.Sin((request * 100) + block + (range / 8.0)), exponent);
    }

    private static double TreeSum(long request, int range, int first, int count)
    {
        if (count == 1)
            return Value(request, range, first);
        var half = count / 2;
        return TreeSum(request, range, first, half) + TreeSum(request, range, first + half, half);
    }

    private static TreeFold NewFold() => new((left, right) => left.Doubles[0] += right.Doubles[0]);

    private static Payload Wrap(double value)
    {
        Payload payload = new(sizeof(double));
        payload.Doubles[0] = value;
        return payload;
    }

    private static double Unwrap(TreeFold fold, int blocks)
    {
        using var total = fold.Take(new(0, blocks));
        return total.Doubles[0];
    }

    /// <summary>Two matrices in three are kept on the disks.</summary>
    private static Guid? KeyOf(long matrix) => matrix % 3 == 0 ? null : new Guid((int)matrix, 0, 0, new byte[8]);

    private bool IsWaiting() => _scheduler.Matrices.Values.Any(matrix => matrix.AwaitsReturn);

    /// <summary>One event. The width of a case's range is how often it comes, out of 200.</summary>
    private void Disturb()
    {
        var machine = Pick(_machines.FindAll(machine => machine.IsAlive));
        var matrix = Pick([.. _matrices.Keys]);
        switch (_random.Next(200))
        {
            case < 8:
                Join();
                break;
            case < 13 when machine is not null:
                machine.IsAlive = false;
                HoldersKilled += machine.Partials.Any(held => _jobs.ContainsKey(held.Request)) ? 1 : 0;
                _pending.Add(() => _scheduler.NodeLost(machine.Id, mayReturn: _random.Next(2) == 0));
                break;
            case < 15 when machine is not null:
                machine.IsDraining = true;
                _scheduler.NodeDraining(machine.Id);
                break;
            case < 19 when _matrices.Count < 3:
                _matrices[++_lastId] = 1 << _random.Next(5);
                _scheduler.MatrixAdded(_lastId, _matrices[_lastId], 10, _random.Next(300), KeyOf(_lastId));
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
                var isRound = _random.Next(6) > 0;
                var ranges = isRound ? _random.Next(2) * _random.Next(1, 7) : 0;
                _jobs[++_lastId] = new(matrix, _matrices[matrix], isRound, NewFold(), new double?[ranges]);
                _scheduler.Requested(_lastId, matrix, isRound, ranges);
                break;
            case < 42:
                _scheduler.KeepOnly(() => []);
                _scheduler.TimePassed(TimeSpan.FromSeconds(_random.Next(12)));
                break;
            case var _ when _pending.Count > 0:
                Deliver();
                break;
        }
    }

    /// <summary>A new node, or one that starts on the disk of a dead one.</summary>
    private void Join()
    {
        Machine machine = new(++_lastId)
        {
            HasFullDisk = _random.Next(12) == 0,
            IsLinked = _random.Next(12) > 0,
            IsBehindFirewall = _random.Next(12) == 0,
        };
        if (Pick(_machines.FindAll(dead => !dead.IsAlive)) is { } earlier && _random.Next(2) == 0)
            machine.Disk.UnionWith(earlier.Blocks.Where(block => KeyOf(block.Matrix) is not null));
        _machines.Add(machine);
        _scheduler.NodeJoined(machine.Id, new(_random.Next(1, 9) * 100)
        {
            IsLinked = machine.IsLinked,
            KeepsPieces = true,
            Offers = machine.Disk
                .GroupBy(block => KeyOf(block.Matrix).Value, block => block.Block)
                .ToDictionary(blocks => blocks.Key, blocks => blocks.ToHashSet()),
        });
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
                case Command.Merge merge:
                    StartMerge(merge);
                    break;
                case Command.Discard discard:
                    var removed = Find(discard.Node).Disk.RemoveWhere(
                        kept => KeyOf(kept.Matrix) == discard.Key && discard.Blocks.Contains(kept.Block));
                    Assert.Equal(discard.Blocks.Length, removed);
                    break;
                case Command.AcceptRange accept:
                    Assert.Null(_jobs[accept.Request].Ranges[accept.Range]);
                    _jobs[accept.Request].Ranges[accept.Range] = _partial;
                    break;
                case Command.Evict evict:
                    Assert.True(Find(evict.Node).Blocks.Remove((evict.Matrix, evict.Block)));
                    break;
                case Command.Release release:
                    Assert.True(Find(release.Node).IsDraining);
                    Find(release.Node).IsAlive = false;
                    break;
                case Command.Accept accept:
                    _jobs[accept.Request].Fold.Add(accept.Blocks, Wrap(_partial));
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
        BlocksFromDisk += machine.Disk.Remove((load.Matrix, load.Block)) ? 1 : 0;
        machine.Blocks.Add((load.Matrix, load.Block));
        return () => _scheduler.TaskDone(load.Task);
    }

    private Action Compute(Machine machine, Command.Run run, long matrix)
    {
        var holdsAll = run.Blocks.Blocks().All(block => machine.Holds(matrix, block));
        if (holdsAll && _jobs.GetValueOrDefault(run.Request)?.Ranges.Length > 0)
        {
            machine.Partials.Add((run.Request, run.Blocks));
            return Done(run.Task, double.NaN);
        }
        return Done(run.Task, holdsAll ? TreeSum(run.Request, 0, run.Blocks.First, run.Blocks.Count) : double.NaN);
    }

    private void StartMerge(Command.Merge merge)
    {
        var holders = merge.Held.Select(held => Find(held.Node)).ToList();
        if (merge.Node is not { } node)
        {
            // From a dead node the coordinator gets no answer, until it declares it lost.
            _pending.Add(() =>
            {
                RangesFromCoordinator++;
                if (holders.TrueForAll(holder => holder.IsAlive))
                    _pending.Add(Done(merge.Task, Gather(merge)));
            });
            return;
        }

        Assert.All(holders, holder => Assert.True(holder.IsLinked));
        Work(node, merger =>
        {
            if (holders.Exists(holder => holder != merger && (!holder.IsAlive || holder.IsBehindFirewall)))
                return () => _scheduler.TaskFailed(merge.Task, new ClusterException("no way to that node"));
            RangesFromNodes++;
            return Done(merge.Task, Gather(merge));
        });
    }

    private double Gather(Command.Merge merge)
    {
        using var fold = NewFold();
        foreach (var (node, blocks) in merge.Held)
        {
            var isThere = Find(node).Partials.Contains((merge.Request, blocks));
            var sum = TreeSum(merge.Request, merge.Range, blocks.First, blocks.Count);
            fold.Add(blocks, Wrap(isThere ? sum : double.NaN));
        }
        return Unwrap(fold, merge.Held.Sum(held => held.Blocks.Count));
    }

    private Action Done(long task, double sums) => () =>
    {
        _partial = sums;
        _scheduler.TaskDone(task);
    };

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

        var totals = job.Ranges.Length > 0 ? job.Ranges : [Unwrap(job.Fold, job.Blocks)];
        Assert.Equal(totals.Select((_, range) => (double?)TreeSum(request, range, 0, job.Blocks)), totals);
        Answers++;
    }

    private Machine Find(long node) => _machines.Find(machine => machine.Id == node);

    private T Pick<T>(List<T> items) => items.Count == 0 ? default : items[_random.Next(items.Count)];

    private sealed record Job(long Matrix, int Blocks, bool IsRound, TreeFold Fold, double?[] Ranges);

    private sealed class Machine(long id)
    {
        public long Id => id;

        public bool IsAlive { get; set; } = true;

        public bool IsDraining { get; set; }

        public bool HasFullDisk { get; init; }

        public bool IsLinked { get; init; }

        /// <summary>Other nodes cannot reach it.</summary>
        public bool IsBehindFirewall { get; init; }

        /// <summary>What an earlier life left, and this one has not taken up.</summary>
        public HashSet<(long Matrix, int Block)> Disk { get; } = [];

        public HashSet<(long Request, BlockRun Blocks)> Partials { get; } = [];

        public HashSet<(long Matrix, int Block)> Blocks { get; } = [];

        public bool Holds(long matrix, int block) => Blocks.Contains((matrix, block));
    }
}
