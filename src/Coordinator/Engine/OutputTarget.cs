using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Coordinator.Engine;

/// <summary>Where a job's long output goes. After a fault a slice may be written again, with the same bits.</summary>
internal abstract record OutputTarget
{
    /// <summary>
    /// Hears each slice's first column and its Count×length values, which last for the call only: from several
    /// threads, in any order, and never once the job's blocks are disposed. What it throws fails the job.
    /// </summary>
    public sealed record Streamed(Action<long, DenseView> Write) : OutputTarget;

    /// <summary>A file that <see cref="NpySlices.Create"/> has made, relative to each node's data root.</summary>
    public sealed record Shared(string Path) : OutputTarget;
}
