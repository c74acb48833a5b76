using System.Text.Json;

namespace Plumb.Cli.Tests;

public sealed class RestartTests
{
    [Fact]
    public async Task A_coordinator_killed_idle_and_in_mid_job_comes_back_with_the_same_bits()
    {
        using ProcessCluster cluster = new(nodes: 2, nodeArguments: ["--operators", typeof(Gate).Assembly.Location]);
        using Api api = new(cluster.Url);
        var folder = cluster.Folder;
        SmallProblem problem = new(seed: 1);
        string a = folder.Write("A.mtx", problem.Random(20, 3000)), b = folder.Write("b.mtx", problem.Random(3000, 2));
        var gated = $"operator:gate?file={folder["closed"]}";
        string Run(params string[] arguments) =>
            PlumbCommand.Run([.. arguments, "--cluster", cluster.Url]).Succeeded().Output;

        // The plain method shows any change in the order of the sums, which refinement would hide.
        string[] named = ["project", "@A", b, "--refine", "0"];
        string[] uploaded = ["project", a, b, "--refine", "0", "--onto", "row"];
        string[] held = ["leverage", gated];

        // The stored record has to keep the option, or the matrix comes back with a column more.
        Run("load", "A", folder.Write("wider.mtx", problem.Random(20, 3001)), "--drop-columns", "matrix=7");
        string[] expected = [Run(named), Run(uploaded), Run(held)];
        var finished = Run([.. uploaded, "--detach"]).Trim();
        api.Await($"/v1/jobs/{finished}");

        cluster.Coordinator.Kill();
        cluster.StartCoordinator();
        cluster.WaitForNodes(2);
        Assert.Equal(expected[0], Run(named));

        folder.Write("closed", "");
        var attached = Task.Factory.StartNew(() => Run(held), TaskCreationOptions.LongRunning);
        Wait.Until(() => api.IsSketching(gated), () => $"{api.NewestJob()}");

        // The waiting command also outlasts an orderly stop.
        cluster.Coordinator.Signal("TERM");
        cluster.Coordinator.WaitForExit().Succeeded();
        cluster.StartCoordinator();
        cluster.Coordinator.WaitForText("listening");

        // Frozen nodes keep these two from finishing before the kill.
        cluster.Nodes.ForEach(node => node.Signal("STOP"));
        string[] accepted = [Run([.. named, "--detach"]).Trim(), Run([.. uploaded, "--detach"]).Trim()];
        Run("drop", "A");
        cluster.Coordinator.Kill();
        File.Delete(folder["closed"]);
        cluster.Nodes.ForEach(node => node.Signal("CONT"));
        cluster.StartCoordinator();
        cluster.WaitForNodes(2);

        Assert.Equal(expected, new[] { Run("fetch", accepted[0]), Run("fetch", accepted[1]), await attached });
        Assert.Equal(expected[1], Run("fetch", finished));
        const int JobResumedEvent = 11;
        var resumed = cluster.Coordinator.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonElement.Parse(line))
            .Where(line => line.Number("EventId") == JobResumedEvent);
        Assert.Equal(accepted, resumed.Select(line => line.GetProperty("State").Text("Job")).Skip(1));

        // With the matrix dropped and every job done, only the results are left.
        var jobs = api.Get("/v1/jobs").Json.GetProperty("jobs").EnumerateArray();
        var results = jobs.Count(job => job.Text("result") is not null);
        Assert.Equal(results, Directory.GetFiles(folder["coordinator/files"]).Length);
    }
}
