using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Data;

/// <summary>
/// A compressed sparse matrix. Line j (a column, or a row if that is the compressed axis) has the entries
/// Starts[j] … Starts[j + 1] − 1 of Indices and Values, in any order and without duplicates; Starts[0] need not be 0.
/// The kernels trust this, so whatever comes from outside passes <see cref="Validate"/> first.
/// </summary>
internal sealed class SparseData(
    Axis compressed,
    int width,
    Field field,
    LongArray<long> starts,
    LongArray<int> indices,
    LongArray<double> values,
    params IDisposable[] owned) : MatrixData(owned)
{
    private readonly Field _field = field;
    private readonly Lock _gate = new();

    /// <summary>A copy compressed along the other axis, made when that is first read.</summary>
    private SparseData? _recompressed;

    public Axis Compressed { get; } = compressed;

    /// <summary>The length of one line.</summary>
    public int Width { get; } = width;

    public long Lines => Starts.Length - 1;

    public LongArray<long> Starts { get; } = starts;

    public LongArray<int> Indices { get; } = indices;

    public LongArray<double> Values { get; } = values;

    public override MatrixShape Shape
    {
        get
        {
            (long rows, long columns) = Compressed == Axis.Columns ? (Width, Lines) : (Lines, (long)Width);
            return new(rows, columns, _field, MatrixKind.Sparse, Starts[Lines] - Starts[0]);
        }
    }

    public override MatrixData Read(Axis axis, long start, long count)
    {
        if (axis == Compressed)
            return new SparseData(Axis.Columns, Width, _field, Starts.Slice(start, count + 1), Indices, Values);
        lock (_gate)
            _recompressed ??= Recompress(axis);
        return _recompressed.Read(axis, start, count);
    }

    public override long BytesToRead(Axis axis)
    {
        if (axis == Compressed || _recompressed is not null)
            return 0;
        long entryBytes = sizeof(int) + ((int)_field * sizeof(double));
        return (Shape.Entries * entryBytes) + ((long)Width * sizeof(long));
    }

    public override DenseView ToDense()
    {
        DenseView dense = DenseView.Allocate(_field, Width, Lines);
        for (long j = 0; j < Lines; j++)
        {
            for (long p = Starts[j]; p < Starts[j + 1]; p++)
                dense[Indices[p], j] = Entry(p);
        }

        return Compressed == Axis.Columns ? dense : dense.Transposed;
    }

    /// <summary>Throws <see cref="InvalidInputException"/> unless the arrays are as the class describes them.</summary>
    public void Validate()
    {
        long stored = Math.Min(Indices.Length, Values.Length / (int)_field);

        // For each index, the last line that had it, counted from 1.
        long[] lastSeen = new long[Width];
        for (long j = 0; j < Lines; j++)
        {
            long first = Starts[j];
            long end = Starts[j + 1];
            if (first < 0 || end < first || end > stored)
                throw BadLine(j, $"runs from entry {first} to {end}, but {stored} entries are stored");
            for (long p = first; p < end; p++)
            {
                int index = Indices[p];
                if ((uint)index >= (uint)Width)
                    throw BadLine(j, $"has the index {index}, outside 0 to {Width - 1}");
                if (lastSeen[index] == j + 1)
                    throw BadLine(j, $"has the index {index} twice");
                lastSeen[index] = j + 1;
            }
        }
    }

    private InvalidInputException BadLine(long line, string fault) =>
        new($"sparse {(Compressed == Axis.Columns ? "column" : "row")} {line + 1} {fault}");

    private Complex Entry(long p) => _field == Field.Real ? Values[p] : new Complex(Values[2 * p], Values[(2 * p) + 1]);

    /// <summary>A counting sort of the entries by their index.</summary>
    private SparseData Recompress(Axis axis)
    {
        int lines = checked((int)Lines);
        int components = (int)_field;
        long first = Starts[0];
        long end = Starts[lines];

        // New line i is counted at i + 2, so the running sums put its start at i + 1. Filling the line then moves that
        // on to its end, which is the start of line i + 1.
        LongArray<long> next = LongArray.Allocate<long>(Width + 2L);
        for (long p = first; p < end; p++)
            next[Indices[p] + 2L]++;
        for (long i = 2; i < next.Length; i++)
            next[i] += next[i - 1];

        LongArray<int> newIndices = LongArray.Allocate<int>(end - first);
        LongArray<double> newValues = LongArray.Allocate<double>((end - first) * components);
        for (int j = 0; j < lines; j++)
        {
            for (long p = Starts[j]; p < Starts[j + 1]; p++)
            {
                long q = next[Indices[p] + 1L]++;
                newIndices[q] = j;
                for (int k = 0; k < components; k++)
                    newValues[(q * components) + k] = Values[(p * components) + k];
            }
        }

        return new SparseData(axis, lines, _field, next.Slice(0, Width + 1L), newIndices, newValues);
    }
}
