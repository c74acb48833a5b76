using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Monitoring;

namespace Plumb.Coordinator.Http;

/// <summary>The routes that show the cluster itself.</summary>
internal sealed class ClusterRoutes(ClusterEngine engine, CoordinatorTimeline timeline, Telemetry telemetry)
{
    private const string PrometheusText = "text/plain; version=0.0.4; charset=utf-8";

    // Ten microseconds: finer than the dashboard can draw, and short in JSON.
    private const int SecondsDigits = 5;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapRead("/v1/cluster", context => context.Response.SendAsync(Cluster()));
        routes.MapRead("/v1/timeline", context => context.Response.SendAsync(Timeline()));
        routes.MapRead("/metrics", MetricsAsync);
    }

    private static NodeView View(NodeSnapshot node) => new(
        node.Address,
        node.Status,
        node.Blocks,
        node.Bytes,
        node.MemoryLimit,
        node.ResidentBytes,
        node.DiskBytes,
        node.Threads,
        node.HasBulkPath,
        node.PeakBytes,
        node.PeerBytes,
        node.WhyEmpty);

    private static SpanView View(WorkSpan span, DateTimeOffset now)
    {
        return new(span.Address, span.Label, span.Phase, FromNow(span.Start), FromNow(span.End ?? now));

        double FromNow(DateTimeOffset time) => Math.Round((time - now).TotalSeconds, SecondsDigits);
    }

    private ClusterView Cluster()
    {
        ClusterSnapshot snapshot = engine.Snapshot();
        IEnumerable<NodeSnapshot> nodes = snapshot.Nodes.OrderBy(node => node.Address, StringComparer.Ordinal);
        return new([.. nodes.Select(View)], engine.Address.ToString(), snapshot.Traffic);
    }

    private TimelineView Timeline()
    {
        WorkSpan[] spans = [.. engine.Timeline(), .. timeline.Spans()];
        DateTimeOffset now = DateTimeOffset.UtcNow;
        return new(now, [.. spans.Select(span => View(span, now))]);
    }

    private Task MetricsAsync(HttpContext context)
    {
        context.Response.ContentType = PrometheusText;
        return telemetry.Registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }
}
