using System.Text.Json;
using Plumb.Api;
using Plumb.Client.Http;
using Plumb.Client.Jobs;
using Plumb.Client.Vectors;
using Plumb.Formats;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Client;

/// <summary>
/// A job that is done. Its numbers stay on the coordinator until they are read or saved, which may be done more than
/// once, and waits up to a minute for a coordinator that restarts.
/// </summary>
public sealed class ClusterResult
{
    private const string ResultPart = "result", ResidualPart = "residual";

    private readonly Connection _connection;

    internal ClusterResult(Connection connection, JobView done)
    {
        _connection = connection;
        View = done;
        Run = ReportJson.Read(Report);
        Warnings = [.. Run.Warnings.Select(CoordinatorText.ForProgram)];
    }

    /// <summary>The job that it comes from.</summary>
    public string JobId => View.Id;

    /// <summary>The rows of the matrix as it was given, before any transpose.</summary>
    public long Rows => Run.Job.Rows;

    /// <summary>Its columns.</summary>
    public long Columns => Run.Job.Columns;

    /// <summary>The numerical rank. Below the short side, solutions are those of least norm.</summary>
    public int Rank => Run.Job.Rank;

    /// <summary>How good the result is.</summary>
    public SolveInfo Info => new(Run.Job.Error, Run.Job.Refinements);

    /// <summary>What was left out or assumed in reading and solving, a line for each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The whole report, as the <c>plumb</c> command writes it: the condition, times and more.</summary>
    public JsonElement Report => View.Report!.Value;

    internal JobView View { get; }

    /// <summary>The report, with the coordinator's own words for its warnings.</summary>
    internal RunReport Run { get; }

    /// <summary>The result's vectors, one after another.</summary>
    /// <typeparam name="T"><see cref="double"/>, or <see cref="System.Numerics.Complex"/> for any result.</typeparam>
    /// <exception cref="InvalidInputException">The coordinator keeps none, or it is no array of that type.</exception>
    public async Task<T[]> ReadAsync<T>(CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        RequireKept(result: true, residual: false);
        if (View.Command == JobCommand.Factor)
            throw new InvalidInputException($"the result of job {JobId} is a factor's file; use {nameof(SaveAsync)}");
        return await DownloadAsync(ResultPart, VectorsReader.ReadAllAsync<T>, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The same for b − Ax, if <see cref="ClusterRequest.Residual"/> asked for it.</summary>
    public async Task<T[]> ReadResidualAsync<T>(CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        RequireKept(result: false, residual: true);
        return await DownloadAsync(ResidualPart, VectorsReader.ReadAllAsync<T>, cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>Writes the result to an .npy file, or a factor to any file. It appears whole or not at all.</summary>
    /// <exception cref="InvalidInputException">The coordinator keeps none, or the file cannot be written.</exception>
    public async Task SaveAsync(string path, CancellationToken cancellationToken = default)
    {
        RequireKept(result: true, residual: false);
        await SaveAsync(ResultPart, path, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The same for b − Ax, if <see cref="ClusterRequest.Residual"/> asked for it.</summary>
    public async Task SaveResidualAsync(string path, CancellationToken cancellationToken = default)
    {
        RequireKept(result: false, residual: true);
        await SaveAsync(ResidualPart, path, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Throws unless the coordinator has the outputs that are wanted.</summary>
    internal void RequireKept(bool result, bool residual)
    {
        if (result)
            RequireKept(ResultPart, View.Result);
        if (residual)
            RequireKept(ResidualPart, View.Residual);
    }

    /// <summary>Brings whatever the coordinator keeps to a temporary folder, for the command to convert.</summary>
    internal async Task<JobFiles> DownloadAsync(bool wantResidual, CancellationToken cancellation)
    {
        JobFiles files = new();
        try
        {
            if (IsKept(View.Result))
                files.Result = await Download(ResultPart).ConfigureAwait(false);
            if (wantResidual && IsKept(View.Residual))
                files.Residual = await Download(ResidualPart).ConfigureAwait(false);
            return files;
        }
        catch
        {
            files.Dispose();
            throw;
        }

        Task<string> Download(string part) =>
            DownloadAsync(part, (body, stop) => files.SaveAsync(part, body, stop), cancellation);
    }

    private static bool IsKept(string? place) => place is not null && !Submission.IsShared(place);

    private static async Task<string> WriteAsync(Stream body, string path, CancellationToken cancellation)
    {
        using AtomicFile file = AtomicFile.Create(path);
        await LocalCopy.WriteAsync(body, file.Stream, cancellation).ConfigureAwait(false);
        file.Commit();
        return path;
    }

    private void RequireKept(string part, string? place)
    {
        if (place is null)
            throw new InvalidInputException($"job {JobId} has no {part}");
        if (!IsKept(place))
            throw new InvalidInputException($"job {JobId} wrote its {part} to {place}");
    }

    private Task<string> SaveAsync(string part, string path, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (View.Command != JobCommand.Factor && !path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
            throw new InvalidInputException($"{path}: the {part} is saved as an .npy file, so give that extension");
        return DownloadAsync(part, (body, stop) => WriteAsync(body, path, stop), cancellation);
    }

    private Task<T> DownloadAsync<T>(
        string part, Func<Stream, CancellationToken, Task<T>> read, CancellationToken cancellation)
    {
        return Outages.OutlastAsync(Download, JobId, _connection.Names, cancellation);

        Task<T> Download() =>
            _connection.DownloadAsync(new(HttpMethod.Get, $"{Routes.Job(JobId)}/{part}"), ReadBody, cancellation);

        async Task<T> ReadBody(HttpResponseMessage response, CancellationToken stop)
        {
            Stream body = await response.Content.ReadAsStreamAsync(stop).ConfigureAwait(false);
            return await read(body, stop).ConfigureAwait(false);
        }
    }
}
