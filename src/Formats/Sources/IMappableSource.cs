using Plumb.Data;

namespace Plumb.Formats;

/// <summary>A source of which some runs are read by mapping an .npy file, with no copy.</summary>
internal interface IMappableSource
{
    /// <summary>The file in which the run lies as doubles, line after line. Null if reading it makes a copy.</summary>
    StoredDense? FindMappable(Axis axis, long start, long count);
}
