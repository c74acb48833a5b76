using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Shards laid end to end. It owns them.</summary>
internal sealed class ShardedSource : IMatrixSource, IMappableSource
{
    private readonly Owned<IMatrixSource> _shards;
    private readonly ReadContext _context;
    private readonly Axis _along;

    public ShardedSource(Owned<IMatrixSource> shards, IReadOnlyList<string> names, Axis along, ReadContext context)
    {
        _shards = shards;
        _context = context;
        MatrixShape[] shapes = [.. shards.Select(shard => shard.Shape)];
        _along = along;
        CheckFit(shapes, names, _along);
        Shape = JoinedShape(shapes, _along);
    }

    public MatrixShape Shape { get; }

    public MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Shape.Along(axis));
        if (axis == _along)
            return ReadAlong(start, count);
        return Shape.Kind == MatrixKind.Sparse
            ? Crosswise.ReadSparse(this, _along, start, count, _context)
            : ReadDenseAcross(axis, start, count);
    }

    /// <summary>A run that spans two shards is not in one place.</summary>
    public StoredDense? FindMappable(Axis axis, long start, long count)
    {
        if (axis != _along)
            return null;
        foreach (IMatrixSource shard in _shards)
        {
            long lines = shard.Shape.Along(axis);
            bool isWithin = start >= 0 && start + count <= lines;
            if (isWithin && shard.Shape.Field == Shape.Field)
                return (shard as IMappableSource)?.FindMappable(axis, start, count);
            start -= lines;
        }
        return null;
    }

    public void Dispose() => _shards.Dispose();

    private static void CheckFit(MatrixShape[] shapes, IReadOnlyList<string> names, Axis along)
    {
        int odd = Array.FindIndex(shapes, shape => shape.Across(along) != shapes[0].Across(along));
        if (odd > 0)
        {
            throw new InvalidInputException(
                $"{names[odd]}: this shard is {ShardAxis.SizeOf(shapes[odd])}, "
                + $"but {names[0]} is {ShardAxis.SizeOf(shapes[0])}; shards must agree in their short side");
        }
    }

    /// <summary>The whole is complex if any shard is, and dense if any shard is.</summary>
    private static MatrixShape JoinedShape(MatrixShape[] shapes, Axis along)
    {
        long length = shapes.Sum(shape => shape.Along(along));
        return new MatrixShape(
            along == Axis.Rows ? length : shapes[0].Rows,
            along == Axis.Rows ? shapes[0].Columns : length,
            shapes.Max(shape => shape.Field),
            shapes.Min(shape => shape.Kind),
            shapes.Sum(shape => shape.Entries),
            IsFlat: along == Axis.Rows && shapes.All(shape => shape.IsFlat));
    }

    private MatrixData ReadAlong(long start, long count) => new Owned<MatrixData>().DisposeOnFailure(segments =>
    {
        long shardStart = 0;
        foreach (IMatrixSource shard in _shards)
        {
            long shardEnd = shardStart + shard.Shape.Along(_along);
            long from = Math.Max(start, shardStart);
            long to = Math.Min(start + count, shardEnd);
            if (from < to)
                segments.Add(InField(shard.Read(_along, from - shardStart, to - from)));
            shardStart = shardEnd;
        }

        return segments switch
        {
            [] => InField(_shards[0].Read(_along, 0, 0)),
            [{ } only] => only,
            _ => new JoinedData(Axis.Columns, segments),
        };
    });

    private MatrixData InField(MatrixData lines) => lines.Field == Shape.Field ? lines : ComplexCopy.Replace(lines);

    /// <summary>Every shard holds a stretch of each wanted line.</summary>
    private DenseData ReadDenseAcross(Axis axis, long start, long count)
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
