using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// Some columns as one run of bytes, the same on the wire, in a node's memory and on its disk, and used in place.
/// A header of 64-bit numbers (kind, field, rows, columns, entries) fills a cache line. The values follow, column-major;
/// for sparse columns, then the columns' starts and the rows' indices.
/// </summary>
internal static class PieceCodec
{
    private const int HeaderBytes = 64;

    public static Payload Encode(IMatrixSource source, Axis axis, (long First, long Count) columns, bool asDense = false)
    {
        using MatrixData data = source.Read(axis, columns.First, columns.Count);
        List<MatrixData> parts = [.. Flatten(data)];
        bool isSparse = !asDense && parts.Exists(part => part is SparseData);
        long entries = isSparse ? parts.Sum(part => part.Shape.Entries) : data.Rows * data.Columns;
        long valueBytes = entries * (int)data.Field * sizeof(double);
        Payload payload = new(HeaderBytes + valueBytes + (isSparse ? ((data.Columns + 1) * sizeof(long)) + (entries * sizeof(int)) : 0));
        ReadOnlySpan<long> header = [(long)(isSparse ? MatrixKind.Sparse : MatrixKind.Dense), (long)data.Field, data.Rows, data.Columns, entries, 0, 0, 0];
        header.CopyTo(payload.Bytes.Cast<long>().Span(0, header.Length));

        MatrixData target = Decode(payload);
        if (target is SparseData { Starts: var starts })
            starts[0] = 0;
        long column = 0;
        foreach (MatrixData part in parts)
        {
            if (target is not SparseData sparse)
                part.ToDense().CopyTo(target.ToDense().SliceColumns(column, part.Columns));
            else if (part is SparseData { Compressed: Axis.Columns } compressed)
                Append(compressed, sparse, column);
            else
                Append(part.ToDense(), sparse, column);
            column += part.Columns;
        }

        return payload;
    }

    /// <summary>A view that is valid while the payload is held.</summary>
    public static MatrixData Decode(Payload payload)
    {
        LongArray<byte> bytes = payload.Bytes;
        LongArray<long> header = bytes.Cast<long>();
        (var kind, var field, long rows, long columns, long entries) = ((MatrixKind)header[0], (Field)header[1], header[2], header[3], header[4]);
        if (kind is not (MatrixKind.Dense or MatrixKind.Sparse) || !Enum.IsDefined(field))
            throw new ClusterException("a piece of a matrix is damaged");
        long at = HeaderBytes;
        LongArray<double> values = Next(checked(entries * (int)field * sizeof(double))).Cast<double>();
        return kind == MatrixKind.Dense
            ? new DenseData(DenseView.ColumnMajor(values, field, rows, columns))
            : new SparseData(Axis.Columns, checked((int)rows), field, Next((columns + 1) * sizeof(long)).Cast<long>(), Next(entries * sizeof(int)).Cast<int>(), values);

        LongArray<byte> Next(long length) => bytes.Slice((at += length) - length, length);
    }

    /// <summary>The kernels trust their input, so a piece from outside this process is checked once.</summary>
    public static void Check(Payload payload, long rows, long columns)
    {
        MatrixData data = Decode(payload);
        if (data.Rows != rows || data.Columns != columns)
            throw new ClusterException($"a piece is {data.Rows}×{data.Columns}, but should be {rows}×{columns}");
        (data as SparseData)?.Validate();
    }

    private static IEnumerable<MatrixData> Flatten(MatrixData data) => data is JoinedData { Along: Axis.Columns } joined ? joined.Segments.SelectMany(Flatten) : [data];

    private static void Append(SparseData source, SparseData target, long column)
    {
        long from = source.Starts[0], to = target.Starts[column], count = source.Shape.Entries;
        int field = (int)source.Field;
        Payload.Copy(source.Values.Slice(from * field, count * field), target.Values.Slice(to * field, count * field));
        Payload.Copy(source.Indices.Slice(from, count), target.Indices.Slice(to, count));
        for (long j = 1; j <= source.Lines; j++)
            target.Starts[column + j] = source.Starts[j] - from + to;
    }

    private static void Append(DenseView source, SparseData target, long column)
    {
        long at = target.Starts[column];
        for (long j = 0; j < source.Columns; j++)
        {
            for (int i = 0; i < source.Rows; i++, at++)
            {
                Complex value = source[i, j];
                target.Indices[at] = i;
                if (source.Field == Field.Real)
                    target.Values[at] = value.Real;
                else
                    target.Values.Cast<Complex>()[at] = value;
            }

            target.Starts[column + j + 1] = at;
        }
    }
}
