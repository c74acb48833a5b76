using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Walks through a source in bounded memory. A line is a row or a column, as the axis says.</summary>
internal static class MatrixWindows
{
    /// <summary>About how many entries a window holds: 16 MiB of real ones.</summary>
    public const int Entries = 1 << 21;

    /// <summary>
    /// Runs of lines, as columns, each with the number of its first line. A window is valid until the next step.
    /// </summary>
    public static IEnumerable<(long First, MatrixData Lines)> Along(
        IMatrixSource matrix, Axis axis, long linesAtOnce, CancellationToken cancellation)
    {
        long length = matrix.Shape.Along(axis);
        long step = Math.Max(1, linesAtOnce);
        long first = 0;
        while (first < length)
        {
            cancellation.ThrowIfCancellationRequested();
            using MatrixData window = matrix.Read(axis, first, Math.Min(step, length - first));
            foreach (MatrixData segment in window.ColumnSegments())
            {
                yield return (first, segment);
                first += segment.Columns;
            }
        }
    }
}
