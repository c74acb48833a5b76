using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Shards laid end to end. It owns them.</summary>
internal sealed class ShardedSource : IMatrixSource
{
    private readonly Owned<IMatrixSource> _shards;
    private readonly ReadContext _context;
    private readonly Axis _along;

    public ShardedSource(Owned<IMatrixSource> shards, IReadOnlyList<string> names, ReadContext context)
    {
        (_shards, _context) = (shards, context);
        MatrixShape[] shapes = [.. shards.Select(shard => shard.Shape)];
        _along = ChooseAxis(shapes, context);
        MatrixShape first = shapes[0];
        int odd = Array.FindIndex(shapes, shape => shape.Across(_along) != first.Across(_along));
        if (odd > 0)
        {
            throw new InvalidInputException(
                $"{names[odd]}: this shard is {shapes[odd].Rows} x {shapes[odd].Columns}, but {names[0]} is {first.Rows} x {first.Columns}; shards must agree in their short side");
        }

        long length = shapes.Sum(shape => shape.Along(_along));
        Shape = new MatrixShape(
            _along == Axis.Rows ? length : first.Rows,
            _along == Axis.Rows ? first.Columns : length,
            shapes.Max(shape => shape.Field),
            shapes.Min(shape => shape.Kind),
            shapes.Sum(shape => shape.Entries),
            _along == Axis.Rows && shapes.All(shape => shape.IsFlat));
    }

    public MatrixShape Shape { get; }

    public MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Shape.Along(axis));
        if (axis != _along)
            return Shape.Kind == MatrixKind.Sparse ? Crosswise.ReadSparse(this, _along, start, count, _context) : Stack(axis, start, count);
        return new Owned<MatrixData>().Fill(pieces =>
        {
            long position = 0;
            foreach (IMatrixSource shard in _shards)
            {
                long from = Math.Max(start, position), to = Math.Min(start + count, position + shard.Shape.Along(axis));
                if (from < to)
                    pieces.Add(InField(shard.Read(axis, from - position, to - from)));
                position += shard.Shape.Along(axis);
            }

            return pieces switch
            {
                [] => InField(_shards[0].Read(axis, 0, 0)),
                [{ } only] => only,
                _ => new JoinedData(Axis.Columns, pieces),
            };
        });
    }

    public void Dispose() => _shards.Dispose();

    /// <summary>The side in which the shards differ; if they are all alike, their own long side.</summary>
    private static Axis ChooseAxis(MatrixShape[] shapes, ReadContext context)
    {
        if (context.Options.ShardAxis is { } named)
        {
            return named.ToLowerInvariant() switch
            {
                "rows" => Axis.Rows,
                "columns" => Axis.Columns,
                _ => throw new InvalidInputException($"--shard-axis is rows or columns, not {ReadContext.Quote(named)}"),
            };
        }

        MatrixShape first = shapes[0];
        bool sameRows = shapes.All(shape => shape.Rows == first.Rows), sameColumns = shapes.All(shape => shape.Columns == first.Columns);
        if (sameRows != sameColumns)
            return sameRows ? Axis.Columns : Axis.Rows;
        Axis axis = first.Rows >= first.Columns ? Axis.Rows : Axis.Columns;
        if (sameRows && first.Across(axis) * shapes.Length > first.Along(axis))
        {
            (string chosen, string other) = axis == Axis.Rows ? ("one below another", "columns") : ("side by side", "rows");
            context.Note($"joined {shapes.Length} shards of {first.Rows} x {first.Columns} {chosen}; --shard-axis {other} joins them the other way");
        }

        return axis;
    }

    private MatrixData InField(MatrixData lines) => lines.Field == Shape.Field ? lines : WholeMatrix.ToComplex(lines);

    private DenseData Stack(Axis axis, long start, long count)
    {
        DenseView stack = DenseView.Allocate(Shape.Field, Shape.Across(axis), count);
        long top = 0;
        foreach (IMatrixSource shard in _shards)
        {
            using MatrixData lines = shard.Read(axis, start, count);
            lines.ToDense().CopyTo(stack.SliceRows(top, lines.Rows));
            top += lines.Rows;
        }

        return new DenseData(stack);
    }
}
