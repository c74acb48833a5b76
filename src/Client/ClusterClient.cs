using System.Text.Json;
using Plumb.Api;
using Plumb.Client.Http;
using Plumb.Client.Jobs;

namespace Plumb.Client;

/// <summary>
/// A program's way to a running cluster, through its coordinator's HTTP port. Any number of threads may use it at once.
/// A call throws <see cref="ClusterException"/> if the coordinator cannot be reached, refuses the token, or cannot
/// finish the work.
/// </summary>
public sealed class ClusterClient : IDisposable
{
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(5);

    private readonly Connection _connection;

    /// <summary>For the command, which has its own names for the settings, and spares itself the first call.</summary>
    internal ClusterClient(Connection connection) => _connection = connection;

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

    /// <summary>Loads a matrix and factors it. The cluster keeps it under its name until it is dropped.</summary>
    /// <param name="name">Letters, digits, '_', '.' and '-'. A matrix of this name is replaced.</param>
    /// <param name="matrix">A local file, glob or folder, <c>data:PATH</c>, an operator, or numbers in memory.</param>
    /// <param name="options">How to factor and apply it. The nodes choose their own threads.</param>
    /// <param name="progress">Hears of the upload, and then of the job a few times a second.</param>
    /// <param name="cancellationToken">Ends the wait, and cancels the work on the cluster.</param>
    /// <exception cref="InvalidInputException">The name, the file or an option cannot be used.</exception>
    /// <exception cref="NotConvergedException">The matrix could not be factored.</exception>
    public async Task<ClusterMatrix> LoadAsync(
        string name,
        ClusterInput matrix,
        FactorOptions? options = null,
        IProgress<ClusterProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(name);
        ClusterRequest request = new(ClusterCommand.Factor, matrix) { Name = name, Options = options ?? new() };
        await RunAsync(request, progress, cancellationToken).ConfigureAwait(false);
        return await DescribeAsync(name, request.Options, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>A matrix that the cluster already holds, whoever loaded it. It refines until converged.</summary>
    /// <exception cref="InvalidInputException">The cluster holds no matrix of that name.</exception>
    public Task<ClusterMatrix> GetMatrixAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(name);
        return DescribeAsync(name, options: new(), cancellationToken);
    }

    /// <summary>Hands a job to the cluster, and returns once it is accepted.</summary>
    /// <param name="request">The job.</param>
    /// <param name="progress">Hears of the upload.</param>
    /// <param name="cancellationToken">Ends the call. If the job was accepted meanwhile, it is cancelled.</param>
    /// <exception cref="InvalidInputException">An input or an option cannot be used.</exception>
    public async Task<ClusterJob> SubmitAsync(
        ClusterRequest request,
        IProgress<ClusterProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        using HttpContent body = Watched(request.ToForm().ToContent(), progress);

        // An upload takes as long as it takes, so a quick request first shows that someone is there.
        await _connection.GetAsync<JsonElement>(Routes.Health, cancellationToken).ConfigureAwait(false);
        progress?.Report(new(ClusterStage.Uploading, fraction: 0));

        // With an id of its own choosing, the client can cancel a job of whose acceptance it never heard.
        string id = JobId.New();
        HttpRequestMessage upload = new(HttpMethod.Post, Routes.Jobs) { Content = body };
        upload.Headers.Add(JobId.Header, id);
        try
        {
            JobView job = await _connection.UploadAsync<JobView>(upload, cancellationToken).ConfigureAwait(false);
            return new(_connection, job);
        }
        catch (Exception error) when (error is OperationCanceledException or ClusterException { IsUnreachable: true })
        {
            await AbandonAsync(id).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Submits a job and waits until it is done. It throws as those two calls do.</summary>
    /// <param name="request">The job.</param>
    /// <param name="progress">Hears of the upload, and then of the job a few times a second.</param>
    /// <param name="cancellationToken">Ends the wait, and cancels the job.</param>
    public async Task<ClusterResult> RunAsync(
        ClusterRequest request,
        IProgress<ClusterProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ClusterJob job = await SubmitAsync(request, progress, cancellationToken).ConfigureAwait(false);
        try
        {
            return await job.WaitAsync(progress, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception) when (cancellationToken.IsCancellationRequested)
        {
            await AbandonAsync(job.Id).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>A job that the cluster knows, whoever submitted it.</summary>
    /// <exception cref="InvalidInputException">There is no such job, or it is no longer kept.</exception>
    public async Task<ClusterJob> GetJobAsync(string id, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        JobView job = await _connection.GetAsync<JobView>(Routes.Job(id), cancellationToken).ConfigureAwait(false);
        return new(_connection, job);
    }

    /// <summary>Closes the connections. Matrices and jobs stay on the cluster.</summary>
    public void Dispose() => _connection.Dispose();

    /// <summary>Any of the API's documents, for the command's listings.</summary>
    internal Task<T> GetAsync<T>(string route, CancellationToken cancellation) =>
        _connection.GetAsync<T>(route, cancellation);

    /// <summary>For the command, which must be able to drop a matrix whatever state it is in.</summary>
    internal Task DropAsync(string name, CancellationToken cancellation) =>
        _connection.DeleteAsync(Routes.Matrix(name), cancellation);

    private static HttpContent Watched(HttpContent body, IProgress<ClusterProgress>? progress) => progress is null
        ? body
        : WatchedContent.Of(body, fraction => progress.Report(new(ClusterStage.Uploading, fraction)));

    /// <summary>The job may have ended or never begun, or the coordinator gone. The caller need hear of none.</summary>
    private async Task AbandonAsync(string id)
    {
        using CancellationTokenSource limit = new(CancelPatience);
        await _connection.DeleteAsync(Routes.Job(id), limit.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<ClusterMatrix> DescribeAsync(string name, FactorOptions options, CancellationToken cancellation)
    {
        string route = Routes.Matrix(MatrixName.Check(name));
        NamedMatrixView view = await _connection.GetAsync<NamedMatrixView>(route, cancellation).ConfigureAwait(false);
        return new(_connection, view, options);
    }
}
