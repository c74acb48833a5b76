using System.Text.Json;

namespace Plumb.Cli.Tests;

/// <summary>A coordinator and single-threaded nodes as real processes on loopback, all up once it is made.</summary>
internal sealed class ProcessCluster : IDisposable
{
    private readonly List<PlumbProcess> _started = [];
    private readonly string[] _coordinatorArguments;
    private readonly Dictionary<string, string> _coordinatorVariables;
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    public ProcessCluster(
        int nodes,
        string[] coordinatorArguments = null,
        string[] nodeArguments = null,
        Dictionary<string, string> coordinatorVariables = null)
    {
        _coordinatorVariables = coordinatorVariables;
        _coordinatorArguments = coordinatorArguments ?? [];
        try
        {
            StartCoordinator();
            for (var i = 0; i < nodes; i++)
                StartNode(nodeArguments ?? []);
            WaitForNodes(nodes);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ScratchFolder Folder { get; } = new();

    public string Url { get; } = $"http://127.0.0.1:{FreePort.Take()}";

    /// <summary>The coordinator's Akka address, HOST:PORT.</summary>
    public string Listen { get; } = $"127.0.0.1:{FreePort.Take()}";

    public PlumbProcess Coordinator { get; private set; }

    public List<PlumbProcess> Nodes { get; } = [];

    /// <summary>Also restarts a killed one, on the same ports and state.</summary>
    public void StartCoordinator()
    {
        string[] addresses = ["--http", new Uri(Url).Authority, "--listen", Listen];
        string[] state = ["--state-dir", Folder["coordinator"]];
        Coordinator = Start(["coordinator", .. addresses, .. state, .. _coordinatorArguments], _coordinatorVariables);
    }

    public PlumbProcess StartNode(params string[] arguments)
    {
        var state = Folder["nodes"];
        Nodes.Add(Start(["node", "--join", Listen, "--threads", "1", "--state-dir", state, .. arguments]));
        return Nodes[^1];
    }

    public void WaitForNodes(int count) => Wait.Until(
        () => NodesUp() == count,
        () => $"{count} nodes: {string.Join('\n', _started.Select(process => process.Error))}");

    public void Dispose()
    {
        foreach (var process in _started)
            process.Dispose();
        _http.Dispose();
        Folder.Dispose();
    }

    private PlumbProcess Start(string[] arguments, Dictionary<string, string> variables = null)
    {
        _started.Add(new(PlumbProcess.Executable, arguments, variables));
        return _started[^1];
    }

    private int NodesUp()
    {
        if (Coordinator.HasExited)
            throw new InvalidOperationException($"The coordinator ended: {Coordinator.Error}");
        try
        {
            using var response = _http.Send(new(HttpMethod.Get, $"{Url}/v1/cluster"));
            using var cluster = JsonDocument.Parse(response.EnsureSuccessStatusCode().Content.ReadAsStream());
            var nodes = cluster.RootElement.GetProperty("nodes").EnumerateArray();
            return nodes.Count(node => node.GetProperty("status").GetString() == "up");
        }
        catch (HttpRequestException)
        {
            return -1;
        }
    }
}
