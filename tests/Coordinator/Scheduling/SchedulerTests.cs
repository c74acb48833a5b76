using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;
using Xunit.Abstractions;

namespace Plumb.Coordinator.Tests.Scheduling;

public class SchedulerTests(ITestOutputHelper output)
{
    private const long Matrix = 100;
    private const long Request = 200;

    private readonly Scheduler _scheduler = new(TimeSpan.FromSeconds(10));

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
        _scheduler.NodeJoined(3, 1000);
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
    public void A_draining_node_serves_until_its_blocks_are_elsewhere()
    {
        Hold(4, 1000, 1000);
        _scheduler.NodeDraining(0);
        _scheduler.Requested(Request, Matrix, isRound: true);
        var commands = Settle();
        Assert.Contains(commands, command => command is Command.Run { Node: 0 });
        Assert.Contains(new Command.Release(0), commands);
        Assert.Equal([0, 4], Holdings(2));
        Assert.Equal(0, _scheduler.BlocksRedone);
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
            _scheduler.NodeJoined(node, 1000);
            _scheduler.TaskDone(Assert.IsType<Command.Load>(Assert.Single(Take())).Task);
            Assert.IsType<Command.Run>(Assert.Single(Take()));
            _scheduler.NodeLost(node);
        }

        Assert.IsType<Command.Fail>(Assert.Single(Take()));
    }

    private void Hold(int blocks, params long[] memories)
    {
        for (var node = 0; node < memories.Length; node++)
            _scheduler.NodeJoined(node, memories[node]);
        _scheduler.MatrixAdded(Matrix, blocks, blockBytes: 10, workingBytes: 100);
        Settle();
    }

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
            else if (command is Command.Run run)
                _scheduler.TaskDone(run.Task);
        }

        return commands;
    }
}
