using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// One thread's work on a round, for the columns Start … End − 1 of one segment. It adds to the partial result.
/// Columns are counted within the segment.
/// </summary>
internal readonly struct Pass
{
    public required Block Block { get; init; }

    public required Segment Segment { get; init; }

    public required long Start { get; init; }

    public required long End { get; init; }

    public required LongScaling Scaling { get; init; }

    public required LongArray<double> Partial { get; init; }

    public required PassBuffers Buffers { get; init; }

    public required CancellationToken Cancellation { get; init; }

    /// <summary>The block's <see cref="DraftRests"/>, in a round on a draft.</summary>
    public LongArray<sbyte> Rests { get; init; }

    public MatrixData Matrix => Segment.Data;

    public long Count => End - Start;

    /// <summary>A column's index in all of A.</summary>
    public long Global(long column) => Block.FirstColumn + Segment.Offset + column;

    /// <summary>Some columns of the matrix. A sparse shard among dense ones is spelled out.</summary>
    public DenseView DenseColumns(long column, int count) => Matrix.Read(Axis.Columns, column, count).ToDense();

    /// <summary>The entries for some columns, of the block's vectors, scaling or output.</summary>
    public DenseView Slice(DenseView? values, long column, long count) =>
        values!.Value.SliceColumns(Segment.Offset + column, count);

    /// <summary>The length of the chunk that starts at a column.</summary>
    public int ChunkAt(long column, int longest)
    {
        Cancellation.ThrowIfCancellationRequested();
        return (int)Math.Min(longest, End - column);
    }

    /// <summary>The scaling of some columns, once for each of so many vectors.</summary>
    public VectorGroup LoadScaling(long column, int count, int width)
    {
        VectorGroup group = Buffers.Scaling.TakeGroup(count, 1, width);
        group.Clear(count);
        DenseView scaling = Slice(Block.Scaling, column, count);
        double multiplier = Math.ScaleB(1, Scaling.Exponent);
        for (int v = 0; v < width; v++)
            StridedCopy.Run(scaling.Values, scaling.ColumnStride, group.Values.Slice(v), width, count, multiplier);
        return group;
    }

    /// <summary>
    /// What multiplies each column in the matrix that is factored: its scale, its weight's root, or 1.
    /// </summary>
    public LongArray<double> ColumnMultipliers(long column, int count)
    {
        if (!Scaling.IsPresent)
        {
            LongArray<double> ones = Buffers.Scaling.Take<double>(count);
            ones.Span().Fill(1);
            return ones;
        }

        LongArray<double> multipliers = LoadScaling(column, count, 1).Values.Slice(0, count);
        if (Scaling.Mode == ScalingMode.Weights)
        {
            foreach (ref double weight in multipliers.Span())
                weight = Math.Sqrt(weight);
        }

        return multipliers;
    }
}
