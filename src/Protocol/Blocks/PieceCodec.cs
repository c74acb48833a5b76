using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// Some columns as one run of bytes, the same on the wire, in a node's memory and on its disk, and used in place.
/// A header of 64-bit numbers (kind, field, rows, columns, entries) fills a cache line. The values follow,
/// column-major; for sparse columns, then the columns' starts and the rows' indices.
/// </summary>
internal static class PieceCodec
{
    private const int HeaderBytes = 64;

    /// <summary>The piece is sparse if any of its segments is, unless it is asked for as dense.</summary>
    public static Payload Encode(
        IMatrixSource source,
        Axis axis,
        (long First, long Count) columns,
        bool asDense = false)
    {
        using MatrixData data = source.Read(axis, columns.First, columns.Count);
        List<MatrixData> segments = [.. data.ColumnSegments()];
        bool isSparse = !asDense && segments.Exists(segment => segment is SparseData);
        Header header = new(
            isSparse ? MatrixKind.Sparse : MatrixKind.Dense,
            data.Field,
            data.Rows,
            data.Columns,
            Entries: isSparse ? segments.Sum(segment => segment.Shape.Entries) : data.Rows * data.Columns);

        Payload payload = new(header.TotalBytes);
        header.Write(payload);
        MatrixData target = Decode(payload);
        if (target is SparseData sparse)
            FillSparse(segments, sparse);
        else
            FillDense(segments, target.ToDense());
        return payload;
    }

    /// <summary>A view that is valid while the payload is held.</summary>
    public static MatrixData Decode(Payload payload)
    {
        var header = Header.Read(payload);
        LongArray<byte> bytes = payload.Bytes;
        LongArray<double> values = bytes.Slice(HeaderBytes, header.ValueBytes).Cast<double>();
        if (header.Kind == MatrixKind.Dense)
            return new DenseData(DenseView.ColumnMajor(values, header.Field, header.Rows, header.Columns));

        int rows = checked((int)header.Rows);
        long startsAt = HeaderBytes + header.ValueBytes;
        LongArray<long> starts = bytes.Slice(startsAt, header.StartBytes).Cast<long>();
        LongArray<int> indices = bytes.Slice(startsAt + header.StartBytes, header.IndexBytes).Cast<int>();
        return new SparseData(Axis.Columns, rows, header.Field, starts, indices, values);
    }

    /// <summary>The kernels trust their input, so a piece from outside this process is checked once.</summary>
    public static void Check(Payload payload, long rows, long columns)
    {
        MatrixData data = Decode(payload);
        if (data.Rows != rows || data.Columns != columns)
            throw new ClusterException($"a piece is {data.Rows}×{data.Columns}, but should be {rows}×{columns}");
        (data as SparseData)?.Validate();
    }

    private static void FillDense(List<MatrixData> segments, DenseView target)
    {
        long column = 0;
        foreach (MatrixData segment in segments)
        {
            segment.ToDense().CopyTo(target.SliceColumns(column, segment.Columns));
            column += segment.Columns;
        }
    }

    private static void FillSparse(List<MatrixData> segments, SparseData target)
    {
        target.Starts[0] = 0;
        long column = 0;
        foreach (MatrixData segment in segments)
        {
            if (segment is SparseData { Compressed: Axis.Columns } compressed)
                Append(compressed, target, column);
            else
                Append(segment.ToDense(), target, column);
            column += segment.Columns;
        }
    }

    private static void Append(SparseData source, SparseData target, long column)
    {
        long from = source.Starts[0];
        long to = target.Starts[column];
        long count = source.Shape.Entries;
        int width = (int)source.Field;
        Payload.Copy(source.Values.Slice(from * width, count * width), target.Values.Slice(to * width, count * width));
        Payload.Copy(source.Indices.Slice(from, count), target.Indices.Slice(to, count));
        for (long j = 1; j <= source.Lines; j++)
            target.Starts[column + j] = source.Starts[j] - from + to;
    }

    private static void Append(DenseView source, SparseData target, long column)
    {
        long at = target.Starts[column];
        for (long j = 0; j < source.Columns; j++)
        {
            for (int i = 0; i < source.Rows; i++)
            {
                Complex value = source[i, j];
                target.Indices[at] = i;
                if (source.Field == Field.Real)
                    target.Values[at] = value.Real;
                else
                    target.Values.Cast<Complex>()[at] = value;
                at++;
            }

            target.Starts[column + j + 1] = at;
        }
    }

    private readonly record struct Header(MatrixKind Kind, Field Field, long Rows, long Columns, long Entries)
    {
        public long ValueBytes => checked(Entries * (int)Field * sizeof(double));

        public long StartBytes => Kind == MatrixKind.Sparse ? (Columns + 1) * sizeof(long) : 0;

        public long IndexBytes => Kind == MatrixKind.Sparse ? Entries * sizeof(int) : 0;

        public long TotalBytes => HeaderBytes + ValueBytes + StartBytes + IndexBytes;

        public static Header Read(Payload payload)
        {
            LongArray<long> numbers = payload.Bytes.Cast<long>();
            Header header = new((MatrixKind)numbers[0], (Field)numbers[1], numbers[2], numbers[3], numbers[4]);
            if (header.Kind is not (MatrixKind.Dense or MatrixKind.Sparse) || !Enum.IsDefined(header.Field))
                throw new ClusterException("a piece of a matrix is damaged");
            return header;
        }

        public void Write(Payload payload)
        {
            ReadOnlySpan<long> numbers = [(long)Kind, (long)Field, Rows, Columns, Entries, 0, 0, 0];
            numbers.CopyTo(payload.Bytes.Cast<long>().Span(0, numbers.Length));
        }
    }
}
