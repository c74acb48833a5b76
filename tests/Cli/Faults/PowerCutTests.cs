using System.Text.RegularExpressions;

namespace Plumb.Cli.Tests;

/// <summary>What outlasts a power cut follows from the order of the system calls, which strace shows.</summary>
public sealed class PowerCutTests : IDisposable
{
    private const string Strace = "/usr/bin/strace";

    private readonly ScratchFolder _folder = new();

    [SkippableFact]
    public void A_new_output_is_synced_before_it_is_renamed_and_its_folder_after()
    {
        using var process = Traced("leverage", _folder.Write("A.csv", "1\n2\n"), "-o", _folder["h.npy"]);
        process.WaitForExit().Succeeded();

        Assert.Collection(
            Calls(),
            call => Assert.Matches(@"fsync\(.*\.tmp>", call),
            call => Assert.Matches(@"rename.*\.tmp"".*h\.npy""", call),
            call => Assert.Matches($@"fsync\(.*{Regex.Escape(_folder.Root)}>", call));
    }

    [SkippableFact]
    public void An_upload_and_the_state_s_folder_are_synced_before_the_record_that_names_them()
    {
        var http = $"127.0.0.1:{FreePort.Take()}";
        using var process = Traced(
            "coordinator", "--http", http, "--listen", $"127.0.0.1:{FreePort.Take()}", "--state-dir", _folder["state"]);
        process.WaitForText(http);
        using Api api = new($"http://{http}");
        var atStart = Calls().Length;

        api.Submit("""{"command": "leverage"}""", ("matrix", "A.csv", "1\n2\n"));

        Assert.Collection(
            Calls()[atStart..][..3],
            call => Assert.Matches(@"fsync\(.*/state/files/[0-9a-f]{32}>", call),
            call => Assert.Matches(@"fsync\(.*/state/files>", call),
            call => Assert.Matches(@"sync\(.*/state/state\.db", call));
    }

    public void Dispose() => _folder.Dispose();

    private PlumbProcess Traced(params string[] arguments)
    {
        Skip.IfNot(File.Exists(Strace), "strace is not installed.");
        const string Wanted = "trace=/^(f(data)?sync|rename.*)$";
        string[] options = ["-f", "-y", "--seccomp-bpf", "-e", Wanted, "-o", _folder["calls"]];
        return new(Strace, [.. options, PlumbProcess.Executable, .. arguments]);
    }

    private string[] Calls() => [.. File.ReadLines(_folder["calls"]).Where(line => line.Contains(_folder.Root))];
}
