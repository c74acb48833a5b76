using Plumb.Kernels;

namespace Plumb.Data;

/// <summary>
/// Segments of one field and one width, dense or sparse, laid end to end along an axis without a copy. It owns them.
/// </summary>
internal sealed class JoinedData : MatrixData
{
    public JoinedData(Axis along, IReadOnlyList<MatrixData> segments)
        : base([.. segments])
    {
        Along = along;
        Segments = segments;
        Shape = JoinShapes(along, segments);
    }

    public Axis Along { get; }

    public IReadOnlyList<MatrixData> Segments { get; }

    public override MatrixShape Shape { get; }

    public override MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Shape.Along(axis));
        if (axis != Along)
            return new DenseData(Stack(axis, start, count));

        List<MatrixData> overlaps = [];
        long position = 0;
        foreach (MatrixData segment in Segments)
        {
            long length = segment.Shape.Along(axis);
            long from = Math.Max(start, position);
            long to = Math.Min(start + count, position + length);
            if (from < to)
                overlaps.Add(segment.Read(axis, from - position, to - from));
            position += length;
        }

        return overlaps.Count switch
        {
            0 => Segments[0].Read(axis, 0, 0),
            1 => overlaps[0],
            _ => new JoinedData(Axis.Columns, overlaps),
        };
    }

    public override long BytesToRead(Axis axis) => axis == Along
        ? Segments.Sum(segment => segment.BytesToRead(axis))
        : Rows * Columns * (int)Field * sizeof(double);

    public override DenseView ToDense() =>
        Along == Axis.Rows ? Stack(Axis.Columns, 0, Columns) : Stack(Axis.Rows, 0, Rows).Transposed;

    public override IEnumerable<MatrixData> ColumnSegments() =>
        Along == Axis.Columns ? Segments.SelectMany(segment => segment.ColumnSegments()) : [this];

    /// <summary>The whole counts as dense if any segment is.</summary>
    private static MatrixShape JoinShapes(Axis along, IReadOnlyList<MatrixData> segments)
    {
        MatrixShape first = segments[0].Shape;
        MatrixKind kind = first.Kind;
        long length = 0;
        long entries = 0;
        foreach (MatrixData segment in segments)
        {
            MatrixShape shape = segment.Shape;
            if (shape.Field != first.Field || shape.Across(along) != first.Across(along))
                throw new ArgumentException("The segments differ in width or in field.", nameof(segments));
            length += shape.Along(along);
            entries += shape.Entries;
            if (shape.Kind == MatrixKind.Dense)
                kind = MatrixKind.Dense;
        }

        MatrixShape whole = first with { Kind = kind, Entries = entries };
        return along == Axis.Rows ? whole with { Rows = length } : whole with { Columns = length };
    }

    /// <summary>Lines that cross every segment have to be copied.</summary>
    private DenseView Stack(Axis axis, long start, long count)
    {
        DenseView stack = DenseView.Allocate(Field, Shape.Across(axis), count);
        long top = 0;
        foreach (MatrixData segment in Segments)
        {
            DenseView dense = segment.ToDense();
            DenseView lines = (axis == Axis.Columns ? dense : dense.Transposed).SliceColumns(start, count);
            lines.CopyTo(stack.SliceRows(top, lines.Rows));
            top += lines.Rows;
        }

        return stack;
    }
}
