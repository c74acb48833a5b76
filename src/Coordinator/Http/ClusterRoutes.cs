using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Work;

namespace Plumb.Coordinator.Http;

/// <summary>The routes that show the cluster itself.</summary>
internal sealed class ClusterRoutes(Workbench bench, Telemetry telemetry)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/v1/cluster", context => context.Response.SendAsync(Cluster()));
        routes.MapGet("/v1/timeline", context => context.Response.SendAsync(Timeline()));
        routes.MapGet("/metrics", MetricsAsync);
    }

    private ClusterView Cluster()
    {
        ClusterSnapshot snapshot = bench.Engine.Snapshot();
        IEnumerable<NodeView> nodes = snapshot.Nodes.OrderBy(node => node.Address, StringComparer.Ordinal)
            .Select(node => new NodeView(node.Address, node.Status, node.Blocks, node.Bytes, node.MemoryLimit, node.ResidentBytes, node.DiskBytes, node.Threads));
        return new([.. nodes], bench.Engine.Address.ToString(), snapshot.Traffic);
    }

    private TimelineView Timeline()
    {
        WorkSpan[] spans = [.. bench.Engine.Timeline(), .. bench.Timeline.Spans()];
        DateTimeOffset now = DateTimeOffset.UtcNow;
        return new(now, [.. spans.Select(span => new SpanView(span.Address, span.Label, span.Phase, FromNow(span.Start), FromNow(span.End ?? now)))]);

        double FromNow(DateTimeOffset time) => Math.Round((time - now).TotalSeconds, 5);
    }

    private Task MetricsAsync(HttpContext context)
    {
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return telemetry.Registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }
}
