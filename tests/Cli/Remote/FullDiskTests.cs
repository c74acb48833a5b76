namespace Plumb.Cli.Tests;

public sealed class FullDiskTests
{
    private const string Mount = "mount -t tmpfs -o size=1m none \"$0\" && exec \"$@\"";

    /// <summary>The state directory is a disk of 1 MiB that only the coordinator sees.</summary>
    [SkippableFact]
    public void A_full_disk_fails_uploads_and_results_clearly_and_the_coordinator_goes_on()
    {
        using ScratchFolder folder = new();
        var disk = Directory.CreateDirectory(folder["disk"]).FullName;
        Skip.IfNot(CanMount(disk), "This test needs Linux, and the right to make a mount namespace.");
        string url = $"http://127.0.0.1:{FreePort.Take()}", listen = $"127.0.0.1:{FreePort.Take()}";
        string[] addresses = ["--http", new Uri(url).Authority, "--listen", listen];
        string[] options = [.. addresses, "--state-dir", disk, "--worker-wait", "180"];
        using PlumbProcess coordinator = new(
            "unshare", ["-rm", "sh", "-c", Mount, disk, PlumbProcess.Executable, "coordinator", .. options]);
        using var node = PlumbProcess.Start("node", "--join", listen, "--state-dir", folder["node"]);
        using Api api = new(url);
        Outcome Run(params string[] arguments) => PlumbCommand.Run([.. arguments, "--cluster", url]);
        string Ones(int rows) => folder.Write($"{rows}.csv", string.Concat(Enumerable.Repeat("1\n", rows)));
        coordinator.WaitForText("listening");
        api.Put("/v1/matrices/sums", Sums.Matrix).Expect(201);

        // Refused by its declared size; then full during the upload, while it is parsed, and while a result is written.
        Run("load", "sums", Ones(1_000_000)).Failed(3, "disk is too full", "1.9 MiB");
        Run("load", "sums", Ones(515_000)).Failed(3, "disk is full");
        Run("load", "sums", Ones(400_000)).Failed(3, "disk is full");
        var output = folder.Write("scores.csv", "old");
        Run("leverage", "operator:paper?rows=10&columns=200000&condition=10", "-o", output).Failed(3, "disk is full");
        Assert.Equal("old", File.ReadAllText(output));
        Sums.AssertClose(Sums.NullPart, api.Post("/v1/matrices/sums/project", Sums.Vector).Numbers);

        // Then the records themselves fill it.
        var job = $$"""{"command": "leverage", "matrix": "@sums", "note": "{{new string('x', 400_000)}}"}""";
        var refusal = Enumerable.Range(0, 4).Select(_ => api.Offer(job)).First(reply => reply.Status != 202);
        refusal.Refused(507, "disk is full");
        Wait.Until(() => api.NewestJob().TryGetProperty("finished", out _), () => "the accepted jobs to end");
        Sums.AssertClose(Sums.NullPart, api.Post("/v1/matrices/sums/project", Sums.Vector).Numbers);
    }

    private static bool CanMount(string disk)
    {
        if (!OperatingSystem.IsLinux())
            return false;
        using PlumbProcess trial = new("sh", ["-c", "unshare -rm mount -t tmpfs none \"$0\"", disk]);
        return trial.WaitForExit().ExitCode == 0;
    }
}
