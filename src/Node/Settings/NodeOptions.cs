using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Operators;
using Plumb.Protocol;

namespace Plumb.Node.Settings;

internal sealed record NodeOptions(HostPort Coordinator, NetworkOptions Network)
{
    /// <summary>
    /// The most for blocks, vectors and work in memory; the rest is streamed from disk.
    /// By default half of what the machine or the container has.
    /// </summary>
    public long MemoryBytes { get; init; } = MachineMemory.LimitBytes / 2;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Where the node keeps named matrices from one life to the next, and makes its scratch folder. Without one it
    /// keeps nothing, and uses the temporary folder.
    /// </summary>
    public string? StateDirectory { get; init; }

    public DataRoot? DataRoot { get; init; }

    public OperatorCatalog Operators { get; init; } = new([], FlagNames.Settings);

    /// <summary>How long a stopping node waits for others to take its blocks. With zero it just goes.</summary>
    public TimeSpan HandOverTimeout { get; init; } = TimeSpan.FromSeconds(25);

    /// <summary>Hears one line at a time, from any thread.</summary>
    public Action<Severity, string> Log { get; init; } = (_, _) => { };
}
