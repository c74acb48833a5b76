using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Http;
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

    private async Task AssembleAsync(ServiceOptions options, ILoggerFactory logging)
    {
        ILogger log = logging.CreateLogger("plumb");
        Telemetry telemetry = new(log);
        DataRoot? root = options.DataRoot is null ? null : new(options.DataRoot);
        StateDirectory state = Own(new StateDirectory(options.StateDirectory));
        JobBook jobs = new(state, options.Limits, telemetry);
        ClusterEngine engine = ClusterEngine.Start(new(options.Network)
        {
            WorkerWait = options.WorkerWait,
            Log = (severity, line) => log.ClusterEvent(severity switch { Severity.Error => LogLevel.Error, Severity.Warning => LogLevel.Warning, _ => LogLevel.Information }, line),
        });
        _started.Push(engine.DisposeAsync);

        Workbench bench = new(engine, new(state, root), state, new());
        MatrixRegistry matrices = new(bench, options.Limits, log);
        state.Files.DeleteUnheld();
        ClusterGauges.Register(telemetry.Registry, engine, jobs, matrices, state);
        JobQueue queue = new(jobs, options.Limits, (record, cancellation) => new JobWork(bench, matrices, record, cancellation), telemetry);
        _started.Push(queue.DisposeAsync);
        JobIntake intake = new(queue, matrices, bench.Opener);
        DirectRequests direct = Own(new DirectRequests(bench, options.Limits));

        WebApplication server = HttpServer.Create(options, logging, telemetry);
        _started.Push(server.DisposeAsync);
        new ClusterRoutes(bench, telemetry).Map(server);
        new MatrixRoutes(bench, matrices, intake, direct).Map(server);
        new JobRoutes(state, jobs, queue, intake).Map(server);
        StaticRoutes.Map(server);
        (Url, Join) = (await HttpServer.StartAsync(server, options.Http), engine.Address);
        _started.Push(async () => await server.StopAsync());

        queue.Resume();
        CancellationToken stopping = server.Lifetime.ApplicationStopping;
        Task chores = Task.WhenAll(OwnThread.Run(() => matrices.RestoreAll(stopping)), SweepAsync(jobs, log, stopping));
        _started.Push(async () =>
        {
            log.Stopping();
            server.Lifetime.StopApplication();
            await chores;
        });

        string url = Url.GetLeftPart(UriPartial.Authority), join = Join.ToString();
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
