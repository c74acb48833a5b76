using Plumb.Api;
using Plumb.Cli.Shell;
using Plumb.Protocol;

namespace Plumb.Cli.Remote;

/// <summary>The tables of status and jobs: plain columns, which read as well in a pipe as on a screen.</summary>
internal static class Listings
{
    public static void Status(TextWriter text, ClusterView cluster, IReadOnlyList<NamedMatrixView> matrices)
    {
        if (cluster.Nodes.Count == 0)
            text.WriteLine($"no nodes; start one with: plumb node --join {cluster.Join}");
        string[] headings = ["NODE", "STATUS", "THREADS", "BLOCKS", "HELD", "MEMORY", "IN MEMORY", "ON DISK"];
        Table(text, headings, cluster.Nodes, NodeRow);
        foreach (string note in cluster.Nodes.SelectMany(NotesOn))
            text.WriteLine(Failure.OneLine(note));
        if (matrices.Count > 0)
            text.WriteLine();
        Table(text, ["MATRIX", "SIZE", "KIND", "RANK", "CONDITION", "SOURCE"], matrices, MatrixRow);
    }

    public static void Jobs(TextWriter text, IReadOnlyList<JobView> jobs)
    {
        if (jobs.Count == 0)
            text.WriteLine("no jobs");
        Table(text, ["JOB", "COMMAND", "MATRIX", "STATE", "ACCEPTED", "DETAIL"], jobs, JobRow);
    }

    private static string[] NodeRow(NodeView node) =>
    [
        node.Address,
        node.Status,
        $"{node.Threads}",
        $"{node.Blocks}",
        ByteSize.Format(node.Bytes),
        ByteSize.Format(node.Memory),
        ByteSize.Format(node.ResidentBytes),
        ByteSize.Format(node.DiskBytes),
    ];

    private static IEnumerable<string> NotesOn(NodeView node)
    {
        if (node.WhyEmpty is { } reason)
            yield return $"{node.Address} holds nothing: {reason}";
        if (node.BulkPath == false)
            yield return $"{node.Address} cannot reach the coordinator's --bulk-port, and uses the slower Akka link";
    }

    private static string[] MatrixRow(NamedMatrixView matrix) =>
    [
        $"@{matrix.Name}",
        $"{matrix.Rows}×{matrix.Columns}",
        $"{ApiJson.Name(matrix.Field)} {ApiJson.Name(matrix.Kind)}",
        $"{matrix.Rank}",
        $"{matrix.Condition:0.0e0}",
        matrix.Error is null ? matrix.Source : $"{matrix.Source}: {matrix.Error}",
    ];

    private static string[] JobRow(JobView job) =>
    [
        job.Id,
        job.Name is null ? ApiJson.Name(job.Command) : "load",
        job.Name is null ? job.Matrix : $"@{job.Name}",
        ApiJson.Name(job.State),
        $"{job.Created.ToLocalTime():yyyy-MM-dd HH:mm:ss}",
        Detail(job),
    ];

    private static string Detail(JobView job) => job.State switch
    {
        JobState.Running => $"{job.Phase} {job.Progress * 100:0}%",
        JobState.Done => $"{(job.Finished - job.Started)?.TotalSeconds:0.00} s",
        JobState.Failed => job.Error?.Detail ?? "",
        _ => "",
    };

    private static void Table<T>(TextWriter text, string[] headings, IReadOnlyList<T> items, Func<T, string[]> cells)
    {
        if (items.Count == 0)
            return;
        string[][] rows = [headings, .. items.Select(item => cells(item).Select(Failure.OneLine).ToArray())];
        int[] widths = [.. headings.Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            IEnumerable<string> padded = row.Select((cell, column) => cell.PadRight(widths[column]));
            text.WriteLine(string.Join("  ", padded).TrimEnd());
        }
    }
}
