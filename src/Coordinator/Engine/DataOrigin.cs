using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Coordinator.Engine;

/// <summary>Where nodes get a matrix or a long operand, the first time and again after a loss.</summary>
internal abstract record DataOrigin
{
    /// <summary>
    /// The coordinator reads it a piece at a time and sends it. The caller keeps the source open until it has
    /// disposed what it was given for it.
    /// </summary>
    public sealed record Streamed(IMatrixSource Source) : DataOrigin;

    /// <summary>A file, a glob or a folder, relative to each node's data root.</summary>
    public sealed record Shared(string Path, ReadOptions Options) : DataOrigin;

    /// <summary><c>operator:NAME?…</c>, which each node makes from its own catalog. For a matrix only.</summary>
    public sealed record Operator(string Address) : DataOrigin;
}
