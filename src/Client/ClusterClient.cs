using Plumb.Api;
using Plumb.Client.Http;
using Plumb.Client.Jobs;
using Plumb.Problem;

namespace Plumb.Client;

/// <summary>
/// A program's way to a running cluster, through its coordinator's HTTP port. Any number of threads may use it at once.
/// A call throws <see cref="ClusterException"/> if the coordinator cannot be reached, refuses the token, or cannot
/// finish the work.
/// </summary>
public sealed class ClusterClient : IDisposable
{
    private readonly Connection _connection;

    private ClusterClient(Connection connection) => _connection = connection;

    /// <summary>Connects, and checks that a coordinator answers and accepts the token.</summary>
    /// <param name="address">A URL such as <c>https://localhost:7400</c>. A bare HOST:PORT means plain HTTP.</param>
    /// <param name="options">The token and the authority, if the coordinator has them.</param>
    /// <param name="cancellationToken">Ends the attempt.</param>
    /// <exception cref="InvalidInputException">The address, the token or the certificate is malformed.</exception>
    public static async Task<ClusterClient> ConnectAsync(
        string address, ClusterClientOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(address);
        Connection connection = new(address, options?.Token, options?.AuthorityPath, ClientNames.Library);
        try
        {
            await connection.GetAsync<ClusterView>(Routes.Cluster, cancellationToken).ConfigureAwait(false);
            return new(connection);
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>Uploads a matrix and factors it. The cluster keeps it under its name until it is dropped.</summary>
    /// <param name="name">Letters, digits, '_', '.' and '-'. A matrix of this name is replaced.</param>
    /// <param name="path">A local file in any format that Plumb reads, or a glob or a folder of shards.</param>
    /// <param name="options">How to factor and apply it. The nodes choose their own threads.</param>
    /// <param name="cancellationToken">Ends the wait, and cancels the work on the cluster.</param>
    /// <exception cref="InvalidInputException">The name, the file or an option cannot be used.</exception>
    /// <exception cref="NotConvergedException">The matrix could not be factored.</exception>
    public async Task<ClusterMatrix> LoadAsync(
        string name, string path, FactorOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(path);
        JobSpec spec = new(JobCommand.Factor) { Options = options ?? new() };
        JobForm form = new(Submission.For(spec) with { Name = MatrixName.Check(name) });
        form.AddFiles(Role.Matrix, path);
        RemoteJob job = await RemoteJob.SubmitAsync(_connection, form, cancellationToken).ConfigureAwait(false);
        await job.AttendAsync(watch: null, cancellationToken).ConfigureAwait(false);
        return await DescribeAsync(name, spec.Options.Refinements, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>A matrix that the cluster already holds, whoever loaded it. It refines until converged.</summary>
    /// <exception cref="InvalidInputException">The cluster holds no matrix of that name.</exception>
    public Task<ClusterMatrix> GetMatrixAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(name);
        return DescribeAsync(name, refinements: null, cancellationToken);
    }

    /// <summary>Closes the connections. The matrices stay on the cluster.</summary>
    public void Dispose() => _connection.Dispose();

    private async Task<ClusterMatrix> DescribeAsync(string name, int? refinements, CancellationToken cancellation)
    {
        string route = Routes.Matrix(MatrixName.Check(name));
        NamedMatrixView view = await _connection.GetAsync<NamedMatrixView>(route, cancellation).ConfigureAwait(false);
        return new(_connection, view, refinements);
    }
}
