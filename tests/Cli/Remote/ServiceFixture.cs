namespace Plumb.Cli.Tests;

/// <summary>
/// A coordinator with a data root and two nodes, as real processes, that holds <see cref="Sums.Matrix"/> as @sums.
/// </summary>
public sealed class ServiceFixture : IDisposable
{
    public ServiceFixture()
    {
        string[] root = ["--data-root", Data.Root];
        Cluster = new(nodes: 2, root, root);
        Api = new(Cluster.Url);
        try
        {
            Api.Put("/v1/matrices/sums", Sums.Matrix).Expect(201);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    internal ScratchFolder Data { get; } = new();

    internal ProcessCluster Cluster { get; }

    internal Api Api { get; }

    public void Dispose()
    {
        Api.Dispose();
        Cluster.Dispose();
        Data.Dispose();
    }

    internal Outcome Run(params string[] arguments) => PlumbCommand.Run([.. arguments, "--cluster", Cluster.Url]);
}

[CollectionDefinition(nameof(OneService))]
public sealed class OneService : ICollectionFixture<ServiceFixture>;
