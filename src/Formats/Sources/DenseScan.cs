using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Walks through all the entries of any source in bounded memory, zeros included.</summary>
internal static class DenseScan
{
    /// <summary>A run of this many entries stays in the cache while it is printed or written.</summary>
    private const int RunEntries = 1 << 15;

    /// <summary>Whether any order of its entries is as cheap as another.</summary>
    public static bool IsAtHand(IMatrixSource matrix) =>
        matrix is DenseData || (double)matrix.Shape.Rows * matrix.Shape.Columns <= MatrixWindows.Entries;

    /// <summary>
    /// The entries, line after line of the major axis. A run may begin and end anywhere in a line, and is valid until
    /// the next step.
    /// </summary>
    public static IEnumerable<LongArray<double>> Runs(IMatrixSource matrix, Axis major, CancellationToken cancellation)
    {
        if (CrossesWindows(matrix.Shape, major) && !IsAtHand(matrix))
            return ThroughSpool(matrix, cancellation);
        return Direct(matrix, major, cancellation);
    }

    /// <summary>Whether each line of the major axis has entries in every window along the long axis.</summary>
    private static bool CrossesWindows(MatrixShape shape, Axis major) =>
        major != shape.LongAxis && shape.Across(shape.LongAxis) > 1;

    private static IEnumerable<LongArray<double>> Direct(
        IMatrixSource matrix, Axis major, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        if (shape.Rows == 0 || shape.Columns == 0)
            yield break;
        Axis axis = shape.LongAxis;
        long longestRun = (long)Math.Min(RunEntries, (double)shape.Rows * shape.Columns);
        Lazy<LongArray<double>> buffer = new(() => LongArray.Allocate<double>(longestRun * (int)shape.Field));

        // A matrix whose lines would cross the windows is at hand, and is taken as one window.
        using MatrixData? whole = CrossesWindows(shape, major) ? matrix.Read(axis, 0, shape.Along(axis)) : null;
        IEnumerable<(long First, MatrixData Lines)> windows = whole is null
            ? MatrixWindows.Along(matrix, axis, MatrixWindows.Entries / shape.Across(axis), cancellation)
            : [(0, whole)];
        foreach ((_, MatrixData window) in windows)
        {
            DenseView lines = major == axis ? window.ToDense() : window.ToDense().Transposed;
            foreach (DenseView run in CutIntoRuns(lines))
            {
                cancellation.ThrowIfCancellationRequested();
                yield return Pack(run, buffer);
            }
        }
    }

    /// <summary>Several short columns at a time, or a stretch of one long column.</summary>
    private static IEnumerable<DenseView> CutIntoRuns(DenseView lines)
    {
        long columnsAtOnce = Math.Max(1, RunEntries / lines.Rows);
        for (long j = 0; j < lines.Columns; j += columnsAtOnce)
        {
            DenseView columns = lines.SliceColumns(j, Math.Min(columnsAtOnce, lines.Columns - j));
            for (long i = 0; i < lines.Rows; i += RunEntries)
                yield return columns.SliceRows(i, Math.Min(RunEntries, lines.Rows - i));
        }
    }

    /// <summary>The entries column after column: where they are if they lie so, and otherwise in the buffer.</summary>
    private static LongArray<double> Pack(DenseView view, Lazy<LongArray<double>> buffer)
    {
        bool rowsAdjoin = view.RowStride == 1 || view.Rows == 1;
        bool columnsAdjoin = view.ColumnStride == view.Rows || view.Columns == 1;
        if (rowsAdjoin && columnsAdjoin)
            return view.Values;
        DenseView packed = DenseView.ColumnMajor(buffer.Value, view.Field, view.Rows, view.Columns);
        view.CopyTo(packed);
        return packed.Values;
    }

    /// <summary>Writes each window transposed to its places in a spool file, and then reads that in order.</summary>
    private static IEnumerable<LongArray<double>> ThroughSpool(IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        Axis axis = shape.LongAxis;
        long length = shape.Along(axis);
        long width = shape.Across(axis);
        long components = (int)shape.Field;
        long entryBytes = components * sizeof(double);
        long linesAtOnce = Math.Max(1, MatrixWindows.Entries / width);
        using FileStore spool = StoreFactory.Memory.CreateFile();
        long bufferLength = Math.Max(linesAtOnce, RunEntries) * components;
        Lazy<LongArray<double>> buffer = new(() => LongArray.Allocate<double>(bufferLength));
        foreach ((long first, MatrixData window) in MatrixWindows.Along(matrix, axis, linesAtOnce, cancellation))
        {
            DenseView transposed = window.ToDense().Transposed;
            for (long i = 0; i < width; i++)
            {
                LongArray<double> stretch = Pack(transposed.SliceColumns(i, 1), buffer);
                spool.Write(((i * length) + first) * entryBytes, stretch.Cast<byte>().Span());
            }
        }

        long entries = length * width;
        for (long first = 0; first < entries; first += RunEntries)
        {
            cancellation.ThrowIfCancellationRequested();
            LongArray<double> run = buffer.Value.Slice(0, Math.Min(RunEntries, entries - first) * components);
            spool.Read(first * entryBytes, run.Cast<byte>().Span());
            yield return run;
        }
    }
}
