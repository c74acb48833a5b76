using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Http;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;
using Plumb.Coordinator.Work;
using Plumb.Protocol;

namespace Plumb.Coordinator.Service;

/// <summary>The coordinator put together: its state, the engine, the queue and the HTTP server.</summary>
internal sealed class CoordinatorService : IAsyncDisposable
{
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(10);

    // Undone in reverse order, whether the start succeeds or not.
    private readonly Stack<Func<ValueTask>> _started = [];

    private CoordinatorService()
    {
    }

    public Uri Url { get; private set; } = null!;

    /// <summary>What nodes give to --join.</summary>
    public HostPort Join { get; private set; } = null!;

    public static async Task<CoordinatorService> StartAsync(ServiceOptions options, ILoggerFactory logging)
    {
        options.RequireSafe();
        CoordinatorService service = new();
        try
        {
            await service.AssembleAsync(options, logging);
            return service;
        }
        catch
        {
            await service.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        while (_started.TryPop(out Func<ValueTask>? stop))
            await stop();
    }

    private static async Task SweepAsync(JobBook jobs, ILogger log, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                jobs.Sweep(DateTimeOffset.UtcNow);
            }
            catch (Exception error)
            {
                log.StateNotSaved(error.Message);
            }

            await Task.Delay(SweepInterval, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static LogLevel LevelOf(Severity severity) => severity switch
    {
        Severity.Error => LogLevel.Error,
        Severity.Warning => LogLevel.Warning,
        _ => LogLevel.Information,
    };

    private async Task AssembleAsync(ServiceOptions options, ILoggerFactory logging)
    {
        ServiceLimits limits = options.Limits;
        ILogger log = logging.CreateLogger("plumb");
        Telemetry telemetry = new(log);
        DataRoot? root = options.DataRoot is null ? null : new(options.DataRoot);
        StateDirectory state = Own(new StateDirectory(options.StateDirectory));
        JobBook jobs = new(state, limits, telemetry);
        ClusterEngine engine = StartEngine(options, log);
        InputOpener opener = new(state, root);
        CoordinatorTimeline timeline = new();
        WorkContext context = new(engine, opener, state, timeline);
        RenewMatrix renew = (stale, factor, cancellation) =>
            new MatrixRenewal(context, stale, log).Run(factor, cancellation);
        MatrixRestorer restorer = new(engine, opener, state.Files, renew);
        MatrixRegistry matrices = new(state, restorer, limits, log);
        matrices.ReadStored();
        engine.KeepOnDisks(matrices.PieceKeys);

        // The jobs and the matrices have both taken hold of their files.
        state.Files.DeleteUnheld();
        ClusterGauges.Register(telemetry.Registry, engine, jobs, matrices, state);

        PrepareJob prepare = (record, cancellation) => new JobWork(context, matrices, record, cancellation);
        JobQueue queue = new(jobs, limits, prepare, telemetry);
        _started.Push(queue.DisposeAsync);
        JobIntake intake = new(queue, matrices, opener);
        DirectRequests direct = Own(new DirectRequests(context, limits));

        WebApplication server = HttpServer.Create(options, logging, telemetry);
        _started.Push(server.DisposeAsync);
        new ClusterRoutes(engine, timeline, telemetry).Map(server);
        new MatrixRoutes(state, matrices, intake, direct).Map(server);
        new JobRoutes(state, jobs, queue, intake).Map(server);
        StaticRoutes.Map(server);
        Url = await HttpServer.StartAsync(server, options.Http);
        Join = engine.Address;
        _started.Push(async () => await server.StopAsync());

        queue.Resume();
        StartChores(server.Lifetime, matrices, jobs, log);
        Announce(options, state, log);
    }

    private ClusterEngine StartEngine(ServiceOptions options, ILogger log)
    {
        ClusterEngine engine = ClusterEngine.Start(new(options.Network)
        {
            WorkerWait = options.WorkerWait,
            Log = (severity, line) =>
            {
                LogLevel level = LevelOf(severity);
                log.ClusterEvent(level, line);
            },
        });
        _started.Push(engine.DisposeAsync);
        return engine;
    }

    /// <summary>Restores the named matrices and sweeps out old jobs, in the background.</summary>
    private void StartChores(IHostApplicationLifetime lifetime, MatrixRegistry matrices, JobBook jobs, ILogger log)
    {
        CancellationToken stopping = lifetime.ApplicationStopping;
        Task restoring = OwnThread.Run(() => matrices.RestoreAll(stopping));
        Task sweeping = SweepAsync(jobs, log, stopping);
        _started.Push(async () =>
        {
            log.Stopping();
            lifetime.StopApplication();
            await Task.WhenAll(restoring, sweeping);
        });
    }

    private void Announce(ServiceOptions options, StateDirectory state, ILogger log)
    {
        string url = Url.GetLeftPart(UriPartial.Authority);
        string join = Join.ToString();
        log.Listening(url, join, state.Root);
        if (options.StateDirectory is null)
            log.StateIsTemporary();
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        _started.Push(() =>
        {
            resource.Dispose();
            return ValueTask.CompletedTask;
        });
        return resource;
    }
}
