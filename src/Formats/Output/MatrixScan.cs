using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Walks through a source in bounded memory. What it yields is valid until the next step.</summary>
internal static class MatrixScan
{
    private const int WindowNumbers = 1 << 21;
    private const int RunNumbers = 1 << 15;

    /// <summary>Whether any order of its entries is as cheap as another.</summary>
    public static bool IsAtHand(IMatrixSource matrix) => matrix is DenseData || (double)matrix.Shape.Rows * matrix.Shape.Columns <= WindowNumbers;

    /// <summary>All the entries, line after line of the major axis, in runs that may begin and end anywhere in a line.</summary>
    public static IEnumerable<LongArray<double>> Dense(IMatrixSource matrix, Axis major, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        if (major != shape.LongAxis && shape.Across(shape.LongAxis) > 1 && !IsAtHand(matrix))
            return Transposed(matrix, cancellation);
        return Direct(matrix, major, cancellation);
    }

    /// <summary>Runs of lines, compressed by column, each with the number of its first line. Zeros of dense data are left out.</summary>
    public static IEnumerable<(long First, SparseData Lines)> Sparse(IMatrixSource matrix, Axis axis, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        long perLine = shape.Kind == MatrixKind.Sparse ? shape.Entries / Math.Max(1, shape.Along(axis)) : shape.Across(axis);
        foreach ((long first, MatrixData piece) in Pieces(matrix, axis, WindowNumbers / (perLine + 1), cancellation))
            yield return (first, piece as SparseData ?? DropZeros(piece.ToDense()));
    }

    private static IEnumerable<(long First, MatrixData Lines)> Pieces(IMatrixSource matrix, Axis axis, long linesAtOnce, CancellationToken cancellation)
    {
        long length = matrix.Shape.Along(axis), step = Math.Max(1, linesAtOnce);
        for (long first = 0; first < length;)
        {
            cancellation.ThrowIfCancellationRequested();
            using MatrixData window = matrix.Read(axis, first, Math.Min(step, length - first));
            foreach (MatrixData piece in Flatten(window))
            {
                yield return (first, piece);
                first += piece.Columns;
            }
        }
    }

    private static IEnumerable<MatrixData> Flatten(MatrixData data) => data is JoinedData { Along: Axis.Columns } joined ? joined.Segments.SelectMany(Flatten) : [data];

    private static IEnumerable<LongArray<double>> Direct(IMatrixSource matrix, Axis major, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        Axis axis = shape.LongAxis;
        long width = shape.Across(axis);
        if (shape.Rows == 0 || shape.Columns == 0)
            yield break;
        LongArray<double> buffer = LongArray.Allocate<double>((long)Math.Min(RunNumbers, (double)shape.Rows * shape.Columns) * (int)shape.Field);

        // Across the long axis the matrix is at hand or is one line, so that its windows still come in order.
        bool whole = major != axis && width > 1;
        using MatrixData? all = whole ? matrix.Read(axis, 0, shape.Along(axis)) : null;
        foreach ((_, MatrixData piece) in all is null ? Pieces(matrix, axis, WindowNumbers / width, cancellation) : [(0, all)])
        {
            DenseView lines = major == axis ? piece.ToDense() : piece.ToDense().Transposed;
            long columnsAtOnce = Math.Max(1, RunNumbers / lines.Rows);
            for (long j = 0; j < lines.Columns; j += columnsAtOnce)
            {
                for (long i = 0; i < lines.Rows; i += RunNumbers)
                {
                    cancellation.ThrowIfCancellationRequested();
                    DenseView part = lines.SliceColumns(j, Math.Min(columnsAtOnce, lines.Columns - j)).SliceRows(i, Math.Min(RunNumbers, lines.Rows - i));
                    yield return Pack(part, buffer);
                }
            }
        }
    }

    private static LongArray<double> Pack(DenseView part, LongArray<double> buffer)
    {
        if ((part.RowStride == 1 || part.Rows == 1) && (part.ColumnStride == part.Rows || part.Columns == 1))
            return part.Values;
        DenseView packed = DenseView.ColumnMajor(buffer, part.Field, part.Rows, part.Columns);
        part.CopyTo(packed);
        return packed.Values;
    }

    /// <summary>Goes by way of a spool file, since each short line crosses every window.</summary>
    private static IEnumerable<LongArray<double>> Transposed(IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        long length = shape.Along(shape.LongAxis), width = shape.Across(shape.LongAxis), parts = (int)shape.Field, step = Math.Max(1, WindowNumbers / width);
        using FileStore spool = StoreFactory.Memory.CreateFile();
        LongArray<double> buffer = LongArray.Allocate<double>(Math.Max(step, RunNumbers) * parts);
        foreach ((long first, MatrixData piece) in Pieces(matrix, shape.LongAxis, step, cancellation))
        {
            DenseView lines = piece.ToDense().Transposed;
            for (long i = 0; i < width; i++)
                spool.Write(((i * length) + first) * parts * sizeof(double), Pack(lines.SliceColumns(i, 1), buffer).Cast<byte>().Span());
        }

        for (long first = 0; first < length * width; first += RunNumbers)
        {
            cancellation.ThrowIfCancellationRequested();
            LongArray<double> run = buffer.Slice(0, Math.Min(RunNumbers, (length * width) - first) * parts);
            spool.Read(first * parts * sizeof(double), run.Cast<byte>().Span());
            yield return run;
        }
    }

    private static SparseData DropZeros(DenseView dense)
    {
        int parts = (int)dense.Field;
        LongArray<long> starts = LongArray.Allocate<long>(dense.Columns + 1);
        LongArray<int> indices = LongArray.Allocate<int>(dense.Rows * dense.Columns);
        LongArray<double> values = LongArray.Allocate<double>(indices.Length * parts);
        for (long j = 0, p = 0; j < dense.Columns; starts[++j] = p)
        {
            for (int i = 0; i < dense.Rows; i++)
            {
                ReadOnlySpan<double> entry = dense.Values.Span(dense.Offset(i, j), parts);
                if (entry[0] == 0 && entry[^1] == 0)
                    continue;
                entry.CopyTo(values.Span(p * parts, parts));
                indices[p++] = i;
            }
        }

        return new SparseData(Axis.Columns, (int)dense.Rows, dense.Field, starts, indices, values);
    }
}
