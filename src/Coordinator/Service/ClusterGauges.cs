using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Prometheus;

namespace Plumb.Coordinator.Service;

/// <summary>The metrics that are read off the cluster at each scrape.</summary>
internal static class ClusterGauges
{
    private static readonly string[] Statuses = ["up", "unreachable", "leaving"];

    public static void Register(CollectorRegistry registry, ClusterEngine engine, JobBook jobs, MatrixRegistry matrices, StateDirectory state)
    {
        DotNetStats.Register(registry);
        MetricFactory metrics = Metrics.WithCustomRegistry(registry);
        Gauge nodes = metrics.CreateGauge("plumb_nodes", "Worker nodes.", "status");
        Gauge kept = metrics.CreateGauge("plumb_jobs", "Jobs on record.", "state");
        Gauge named = metrics.CreateGauge("plumb_matrices", "Named matrices.");
        Gauge free = metrics.CreateGauge("plumb_state_free_bytes", "Free space on the disk of the state directory.");
        Counter traffic = metrics.CreateCounter("plumb_traffic_bytes_total", "Bytes between the coordinator and the nodes.", "kind");
        Counter rounds = metrics.CreateCounter("plumb_rounds_total", "Rounds run on the nodes.");
        Counter lost = metrics.CreateCounter("plumb_nodes_lost_total", "Nodes lost.");
        Counter redone = metrics.CreateCounter("plumb_blocks_redone_total", "Blocks whose part of a round was lost with a node and done again.");
        (Gauge Gauge, Func<NodeSnapshot, long> Read)[] perNode =
        [
            (metrics.CreateGauge("plumb_node_blocks", "Blocks that a node holds.", "node"), node => node.Blocks),
            (metrics.CreateGauge("plumb_node_resident_bytes", "Blocks and vectors in a node's memory.", "node"), node => node.ResidentBytes),
            (metrics.CreateGauge("plumb_node_disk_bytes", "Blocks and vectors that a node streams from its disk.", "node"), node => node.DiskBytes),
            (metrics.CreateGauge("plumb_node_memory_limit_bytes", "A node's --memory.", "node"), node => node.MemoryLimit),
        ];

        registry.AddBeforeCollectCallback(() =>
        {
            (IReadOnlyList<NodeSnapshot> members, TrafficSnapshot counts) = engine.Snapshot();
            foreach (string status in Statuses)
                nodes.WithLabels(status).Set(members.Count(node => node.Status == status));
            foreach ((Gauge gauge, Func<NodeSnapshot, long> read) in perNode)
            {
                foreach (string[] gone in gauge.GetAllLabelValues().Where(labels => members.All(node => node.Address != labels[0])))
                    gauge.RemoveLabelled(gone);
                foreach (NodeSnapshot node in members)
                    gauge.WithLabels(node.Address).Set(read(node));
            }

            ILookup<JobState, TrackedJob> byState = jobs.Newest().ToLookup(job => job.Record.State);
            foreach (JobState jobState in Enum.GetValues<JobState>())
                kept.WithLabels(ApiJson.Name(jobState)).Set(byState[jobState].Count());
            named.Set(matrices.List().Count);
            free.Set(state.FreeBytes);
            traffic.WithLabels("matrix").IncTo(counts.MatrixBytes);
            traffic.WithLabels("vector").IncTo(counts.VectorBytes);
            traffic.WithLabels("broadcast").IncTo(counts.BroadcastBytes);
            traffic.WithLabels("round").IncTo(counts.RoundBytes);
            rounds.IncTo(counts.Rounds);
            lost.IncTo(counts.NodesLost);
            redone.IncTo(counts.BlocksRedone);
        });
    }
}
