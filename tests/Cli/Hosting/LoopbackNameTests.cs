namespace Plumb.Cli.Tests.Hosting;

/// <summary>Each process sees a Debian machine's /etc/hosts, in a mount namespace of its own.</summary>
public sealed class LoopbackNameTests : IDisposable
{
    private const string Mount = "mount --bind \"$0\" /etc/hosts && exec \"$@\"";
    private const string Warning = "other machines cannot connect";

    private readonly ScratchFolder _folder = new();
    private readonly string _hosts;

    public LoopbackNameTests() =>
        _hosts = _folder.Write("hosts", "127.0.0.1 localhost localhost.localdomain\n127.0.1.1 head\n");

    [SkippableFact]
    public void Each_address_that_shuts_other_machines_out_is_named_with_its_remedy_and_still_works()
    {
        int http = FreePort.Take(), listen = FreePort.Take();
        using var coordinator = Start("coordinator", "--http", $"head:{http}", "--listen", $"head:{listen}");
        using var byDefault = Start("node", "--join", $"head:{listen}");
        using var byName = Start("node", "--join", $"head:{listen}", "--listen", "head:0");
        using var onPurpose = Start("node", "--join", $"head:{listen}", "--listen", "localhost.localdomain:0");
        Assert.All([byDefault, byName, onPurpose], node => node.WaitForText("joined"));

        coordinator.WaitForText($"give --listen 0.0.0.0:{listen} --advertise head");
        coordinator.WaitForText($"give --http 0.0.0.0:{http} --allow-host head");
        Assert.Matches($"--join head:{listen}: .*127.0.1.1.*{Warning}.*--listen 0.0.0.0:0", byDefault.Error);
        Assert.Matches($"--listen head:0: .*127.0.1.1.*{Warning}.*--advertise head", byName.Error);
        Assert.DoesNotContain(Warning, onPurpose.Error);
    }

    public void Dispose() => _folder.Dispose();

    private PlumbProcess Start(params string[] arguments)
    {
        Skip.IfNot(CanMount(), "This test needs Linux, and the right to make a mount namespace.");
        string[] command = [PlumbProcess.Executable, .. arguments, "--insecure", "--state-dir", _folder[arguments[0]]];
        return new("unshare", ["-rm", "sh", "-c", Mount, _hosts, .. command]);
    }

    private bool CanMount()
    {
        if (!OperatingSystem.IsLinux())
            return false;
        using PlumbProcess trial = new("sh", ["-c", "unshare -rm mount --bind \"$0\" /etc/hosts", _hosts]);
        return trial.WaitForExit().ExitCode == 0;
    }
}
