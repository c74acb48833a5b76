namespace Plumb.Cli.Tests;

public enum Backend
{
    Threads,
    Workers,
    Processes,
}

/// <summary>The options that send a job to each backend. The cluster of processes starts when first wanted.</summary>
public sealed class BackendFixture : IDisposable
{
    private readonly Lazy<ProcessCluster> _cluster =
        new(() => new(nodes: 2, nodeArguments: ["--operators", typeof(BackendFixture).Assembly.Location]));

    public static TheoryData<Backend> All => [Backend.Threads, Backend.Workers, Backend.Processes];

    public string Url => _cluster.Value.Url;

    public void Dispose()
    {
        if (_cluster.IsValueCreated)
            _cluster.Value.Dispose();
    }

    internal Outcome Run(Backend backend, params string[] arguments) => PlumbCommand.Run(backend switch
    {
        Backend.Threads => arguments,
        Backend.Workers => [.. arguments, "--workers", "3"],
        _ => [.. arguments, "--cluster", Url],
    });
}

/// <summary>The tests that share one <see cref="BackendFixture"/>.</summary>
[CollectionDefinition(nameof(EveryBackend))]
public sealed class EveryBackend : ICollectionFixture<BackendFixture>;
