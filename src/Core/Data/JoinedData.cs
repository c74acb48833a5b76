namespace Plumb.Data;

/// <summary>Pieces of one field and one width, dense or sparse, laid end to end along an axis without a copy. It owns them.</summary>
internal sealed class JoinedData : MatrixData
{
    public JoinedData(Axis along, IReadOnlyList<MatrixData> pieces)
        : base([.. pieces])
    {
        MatrixShape first = pieces[0].Shape;
        long length = 0, entries = 0;
        foreach (MatrixData piece in pieces)
        {
            if (piece.Field != first.Field || piece.Shape.Across(along) != first.Across(along))
                throw new ArgumentException("The pieces differ in width or in field.", nameof(pieces));
            length += piece.Shape.Along(along);
            entries += piece.Shape.Entries;
            if (piece.Shape.Kind == MatrixKind.Dense)
                first = first with { Kind = MatrixKind.Dense };
        }

        (Along, Pieces) = (along, pieces);
        Shape = along == Axis.Rows ? first with { Rows = length, Entries = entries } : first with { Columns = length, Entries = entries };
    }

    public Axis Along { get; }

    public IReadOnlyList<MatrixData> Pieces { get; }

    public override MatrixShape Shape { get; }

    public override MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Shape.Along(axis));
        if (axis != Along)
            return new DenseData(Stack(axis, start, count));
        List<MatrixData> overlaps = [];
        long position = 0;
        foreach (MatrixData piece in Pieces)
        {
            long from = Math.Max(start, position), to = Math.Min(start + count, position + piece.Shape.Along(axis));
            if (from < to)
                overlaps.Add(piece.Read(axis, from - position, to - from));
            position += piece.Shape.Along(axis);
        }

        return overlaps.Count switch
        {
            0 => Pieces[0].Read(axis, 0, 0),
            1 => overlaps[0],
            _ => new JoinedData(Axis.Columns, overlaps),
        };
    }

    public override DenseView ToDense() =>
        Along == Axis.Rows ? Stack(Axis.Columns, 0, Columns) : Stack(Axis.Rows, 0, Rows).Transposed;

    /// <summary>Lines that cross every piece have to be copied.</summary>
    private DenseView Stack(Axis axis, long start, long count)
    {
        DenseView stack = DenseView.Allocate(Field, Shape.Across(axis), count);
        long top = 0;
        foreach (MatrixData piece in Pieces)
        {
            DenseView dense = piece.ToDense();
            DenseView lines = (axis == Axis.Columns ? dense : dense.Transposed).SliceColumns(start, count);
            lines.CopyTo(stack.SliceRows(top, lines.Rows));
            top += lines.Rows;
        }

        return stack;
    }
}
