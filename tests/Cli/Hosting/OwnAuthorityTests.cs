namespace Plumb.Cli.Tests.Hosting;

/// <summary>Certificates from an organisation's own authority, with intermediates below its root.</summary>
public sealed class OwnAuthorityTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly TestAuthority _root = new();

    [Fact]
    public void Members_and_a_client_that_know_only_roots_reach_the_coordinator()
    {
        TestAuthority unused = new();
        var certificates = new TestAuthority(new(_root)).Issue(_folder["head"], unused, _root);
        string http = $"127.0.0.1:{FreePort.Take()}", listen = $"127.0.0.1:{FreePort.Take()}";
        using var coordinator = PlumbProcess.Start(
            "coordinator", "--http", http, "--listen", listen, "--tls", certificates, "--state-dir", _folder["state"]);
        coordinator.WaitForText("listening");
        using var node = PlumbProcess.Start(
            "node", "--join", listen, "--tls", certificates, "--state-dir", _folder["node"]);
        node.WaitForText("joined");

        Dictionary<string, string> variables = new() { ["PLUMB_CA"] = _folder["head/ca.crt"] };
        PlumbCommand.Run(["status", "--cluster", $"https://{http}"], variables).Succeeded();
    }

    public void Dispose() => _folder.Dispose();
}
