using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;
using Xunit.Abstractions;

namespace Plumb.Coordinator.Tests.Scheduling;

public class SchedulerTests(ITestOutputHelper output)
{
    private const long Matrix = 100;
    private const long Request = 200;

    private static readonly Guid Key = Guid.NewGuid();

    private readonly Scheduler _scheduler = new(TimeSpan.FromSeconds(10), returnWait: TimeSpan.FromSeconds(8));

    [Fact]
    public void A_thousand_troubled_histories_each_end_in_right_answers_or_clear_failures()
    {
        List<Simulation> histories = [];
        for (var seed = 0; seed < 1000; seed++)
        {
            histories.Add(new(seed));
            if (Record.Exception(histories[^1].Run) is { } failure)
                Assert.Fail($"seed {seed}: {failure}");
        }

        string[] causes = ["no worker node", "the disk is full", "the matrix was dropped", "nodes in turn were lost"];
        var failures = histories
            .SelectMany(history => history.Failures)
            .CountBy(message => causes.Single(message.Contains))
            .ToDictionary();
        var answers = histories.Sum(history => history.Answers);
        var redone = histories.Sum(history => history.BlocksRedone);
        output.WriteLine($"{answers} answers, {redone} blocks redone, failures: {string.Join(", ", failures)}");
        Assert.True(answers > 2 * failures.Values.Sum(), "the histories are too wild to show much");
        Assert.True(redone > 1000 && failures.Count >= 3, "the histories are too calm to show much");
        int[] seen =
        [
            histories.Sum(history => history.HoldersKilled),
            histories.Sum(history => history.RangesFromNodes),
            histories.Sum(history => history.RangesFromCoordinator),
            histories.Sum(history => history.BlocksFromDisk),
        ];
        output.WriteLine($"holders killed; ranges by nodes, by the coordinator; from disk: {string.Join(", ", seen)}");
        Assert.All(seen, count => Assert.True(count > 500, "the histories hardly try the merging or the disks"));
    }

    [Fact]
    public void Blocks_are_shared_in_proportion_to_memory_among_the_nodes_that_have_enough()
    {
        Hold(32, 1000, 3000, 99);
        Assert.Equal([8, 24, 0], Holdings(3));
    }

    [Fact]
    public void A_new_node_gets_its_share_and_nothing_else_moves()
    {
        Hold(16, 1000, 1000, 1000);
        _scheduler.NodeJoined(3, new(1000));
        Assert.Equal([3, 3, 3, 3], Settle().OfType<Command.Load>().Select(load => load.Node));
        Assert.Equal([4, 4, 4, 4], Holdings(4));
    }

    [Fact]
    public void Each_node_sends_one_partial_for_a_subtree_and_only_a_lost_one_is_redone()
    {
        Hold(32, 1000, 1000);
        _scheduler.Requested(Request, Matrix, isRound: true);
        var runs = Take().Cast<Command.Run>().ToList();
        Assert.Equal([new BlockRun(0, 16), new(16, 16)], runs.Select(run => run.Blocks));

        _scheduler.TaskDone(runs[0].Task);
        _scheduler.NodeLost(runs[1].Node);
        _scheduler.TaskDone(runs[1].Task);
        var after = Settle();
        var redone = after.OfType<Command.Run>().SelectMany(run => run.Blocks.Blocks());
        Assert.Equal(Enumerable.Range(16, 16), redone.Order());
        Assert.Equal(new Command.Complete(Request), after[^1]);
    }

    [Fact]
    public void Every_node_merges_its_share_of_the_ranges_and_only_ranges_come_up()
    {
        Hold(32, [.. Enumerable.Repeat(1000L, 8)]);
        _scheduler.Requested(Request, Matrix, isRound: true, ranges: 16);

        var commands = Settle();

        Assert.All(commands.OfType<Command.Merge>().CountBy(merge => merge.Node.Value), n => Assert.Equal(2, n.Value));
        Assert.Equal(Enumerable.Range(0, 16), commands.OfType<Command.AcceptRange>().Select(range => range.Range));
        Assert.Empty(commands.OfType<Command.Accept>());
    }

    [Fact]
    public void A_partial_that_dies_with_its_holder_is_made_again_and_ranges_that_arrived_are_kept()
    {
        Hold(4, 1000, 1000);
        _scheduler.Requested(Request, Matrix, isRound: true, ranges: 4);
        Take().Cast<Command.Run>().ToList().ForEach(run => _scheduler.TaskDone(run.Task));
        var merges = Take().Cast<Command.Merge>().ToList();

        _scheduler.TaskDone(merges[0].Task);
        _scheduler.NodeLost(1);
        var after = Settle();

        Assert.Equal([2, 3], after.OfType<Command.Run>().SelectMany(run => run.Blocks.Blocks()).Order());
        Assert.Equal([1, 2, 3], after.OfType<Command.Merge>().Select(merge => merge.Range).Order());
        Assert.Equal(new Command.Complete(Request), after[^1]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Nodes_that_come_back_one_by_one_each_load_what_is_on_their_own_disk(bool wasSudden)
    {
        Hold(32, 1000, 1000, 1000);
        var disks = Enumerable.Range(0, 3).Select(BlocksOf).ToList();
        for (var node = 0; node < 3; node++)
            _scheduler.NodeLost(node, mayReturn: wasSudden);
        Take();
        _scheduler.TimePassed(TimeSpan.FromMinutes(5));
        _scheduler.Requested(Request, Matrix, isRound: true);

        List<Command> commands = [];
        foreach (var node in (int[])[2, 0, 1])
        {
            _scheduler.NodeJoined(10 + node, new(1000) { Offers = { [Key] = [.. disks[node]] } });
            _scheduler.TimePassed(TimeSpan.FromSeconds(7));
            commands.AddRange(Settle());
        }

        Assert.All(commands.OfType<Command.Load>(), load => Assert.Contains(load.Block, disks[(int)load.Node - 10]));
        Assert.Equal(new Command.Complete(Request), commands[^1]);
    }

    [Fact]
    public void The_blocks_of_a_node_that_does_not_return_in_time_go_elsewhere_and_its_late_copies_are_used()
    {
        Hold(4, 1000, 1000);
        _scheduler.NodeLost(1, mayReturn: true);
        _scheduler.TimePassed(TimeSpan.FromSeconds(7));
        Assert.Empty(Take());
        _scheduler.TimePassed(TimeSpan.FromSeconds(1));
        Settle();
        Assert.Equal([4, 0], Holdings(2));

        var dropped = Guid.NewGuid();
        _scheduler.NodeJoined(2, new(1000) { Offers = { [Key] = [0, 2, 3], [dropped] = [5] } });
        _scheduler.KeepOnly(() => [Key]);
        var commands = Settle();

        var discards = commands.OfType<Command.Discard>().ToDictionary(discard => discard.Key, all => all.Blocks);
        var loads = commands.OfType<Command.Load>().Select(load => load.Block).ToList();
        Assert.Equal([5], discards[dropped]);
        Assert.Equal(2, loads.Count);
        Assert.Equal([0, 2, 3], loads.Concat(discards[Key]).Order());
    }

    [Fact]
    public void A_draining_node_serves_until_its_blocks_are_elsewhere()
    {
        Hold(4, 1000, 1000);
        _scheduler.NodeDraining(0);
        _scheduler.Requested(Request, Matrix, isRound: true);
        var commands = Settle();
        _scheduler.TimePassed(TimeSpan.FromSeconds(2));
        commands.AddRange(Settle());
        Assert.Contains(commands, command => command is Command.Run { Node: 0 });
        Assert.Contains(new Command.Release(0), commands);
        Assert.Equal([0, 4], Holdings(2));
        Assert.Equal(0, _scheduler.BlocksRedone);
    }

    [Fact]
    public void Nodes_that_are_stopped_together_keep_what_they_have()
    {
        Hold(4, 1000, 1000);
        _scheduler.NodeDraining(0);
        _scheduler.TimePassed(TimeSpan.FromSeconds(1));
        _scheduler.NodeDraining(1);
        _scheduler.TimePassed(TimeSpan.FromSeconds(2));

        Assert.Equal([new Command.Release(0), new Command.Release(1)], Settle());
    }

    [Fact]
    public void With_no_node_a_round_waits_for_the_stated_time_and_then_fails()
    {
        Hold(4);
        _scheduler.Requested(Request, Matrix, isRound: true);
        _scheduler.TimePassed(TimeSpan.FromSeconds(10));
        Assert.Empty(Take());
        _scheduler.TimePassed(TimeSpan.FromSeconds(1));
        var fail = Assert.IsType<Command.Fail>(Assert.Single(Take()));
        Assert.Contains("no worker node was up for 10 s", fail.Cause.Message);
    }

    [Fact]
    public void Work_that_kills_node_after_node_is_given_up()
    {
        Hold(1);
        _scheduler.Requested(Request, Matrix, isRound: true);
        for (var node = 0; node < Scheduler.MaxLosses; node++)
        {
            _scheduler.NodeJoined(node, new(1000));
            _scheduler.TaskDone(Assert.IsType<Command.Load>(Assert.Single(Take())).Task);
            Assert.IsType<Command.Run>(Assert.Single(Take()));
            _scheduler.NodeLost(node);
        }

        Assert.IsType<Command.Fail>(Assert.Single(Take()));
    }

    private void Hold(int blocks, params long[] memories)
    {
        for (var node = 0; node < memories.Length; node++)
            _scheduler.NodeJoined(node, new(memories[node]) { KeepsPieces = true });
        _scheduler.MatrixAdded(Matrix, blocks, blockBytes: 10, workingBytes: 100, Key);
        Settle();
    }

    private int[] BlocksOf(int node) => [.. _scheduler.Matrices[Matrix].Blocks.Index()
        .Where(block => block.Item.Holder == node)
        .Select(block => block.Index)];

    private int[] Holdings(int nodes) =>
        [.. Enumerable.Range(0, nodes).Select(node => _scheduler.Matrices[Matrix].CountHeldBy(node))];

    private List<Command> Take()
    {
        List<Command> commands = [.. _scheduler.Commands];
        _scheduler.Commands.Clear();
        return commands;
    }

    /// <summary>Finishes every task in turn, and returns all the commands.</summary>
    private List<Command> Settle()
    {
        List<Command> commands = [];
        while (_scheduler.Commands.TryDequeue(out var command))
        {
            commands.Add(command);
            if (command is Command.Load load)
                _scheduler.TaskDone(load.Task);
            else if (command is Command.Merge merge)
                _scheduler.TaskDone(merge.Task);
            else if (command is Command.Run run)
                _scheduler.TaskDone(run.Task);
        }

        return commands;
    }
}
