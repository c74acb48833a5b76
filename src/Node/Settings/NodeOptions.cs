using Plumb.Formats;
using Plumb.Operators;
using Plumb.Protocol;

namespace Plumb.Node.Settings;

internal sealed record NodeOptions(HostPort Coordinator, NetworkOptions Network)
{
    /// <summary>
    /// The most for blocks and vectors in memory; the rest is streamed from disk.
    /// By default half of what the machine or the container has.
    /// </summary>
    public long MemoryBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Where the node makes its scratch folder. Nothing in that outlives the process.</summary>
    public string StateDirectory { get; init; } = Path.GetTempPath();

    public DataRoot? DataRoot { get; init; }

    public OperatorCatalog Operators { get; init; } = new([], FlagNames.Settings);

    /// <summary>How long a stopping node waits for others to take its blocks. With zero it just goes.</summary>
    public TimeSpan HandOverTimeout { get; init; } = TimeSpan.FromSeconds(25);

    /// <summary>Hears one line at a time, from any thread.</summary>
    public Action<Severity, string> Log { get; init; } = (_, _) => { };
}
