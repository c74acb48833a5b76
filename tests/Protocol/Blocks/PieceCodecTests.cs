using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol.Tests;

public class PieceCodecTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_piece_across_a_sparse_and_a_dense_shard_has_their_entries(bool asDense)
    {
        // [0 5+i 0; 7 0 0] and then [1 3; 2 4i].
        var sparse = TwoSparseRows(Field.Complex, starts: [0, 1, 2, 2], indices: [1, 0], values: [7, 0, 5, 1]);
        var denseValues = LongArray.Copy<double>([1, 0, 3, 0, 2, 0, 0, 4]);
        DenseData dense = new(DenseView.RowMajor(denseValues, Field.Complex, 2, 2));
        JoinedData shards = new(Axis.Columns, [sparse, dense]);
        using var piece = PieceCodec.Encode(shards, Axis.Columns, (1, 4), asDense);
        PieceCodec.Check(piece, 2, 4);
        var data = PieceCodec.Decode(piece);
        Assert.Equal(asDense, data is DenseData);
        Complex[] expected = [new(5, 1), 0, 0, 0, 1, 2, 3, new(0, 4)];
        Assert.Equal(expected, Enumerable.Range(0, 8).Select(at => data.ToDense()[at % 2, at / 2]));
    }

    [Fact]
    public void A_piece_of_the_wrong_size_or_with_an_index_out_of_range_is_refused()
    {
        var sparse = TwoSparseRows(Field.Real, starts: [0, 1], indices: [1], values: [7]);
        using var piece = PieceCodec.Encode(sparse, Axis.Columns, (0, 1));
        Assert.Throws<ClusterException>(() => PieceCodec.Check(piece, 2, 2));
        ((SparseData)PieceCodec.Decode(piece)).Indices[0] = 2;
        Assert.Throws<InvalidInputException>(() => PieceCodec.Check(piece, 2, 1));
    }

    private static SparseData TwoSparseRows(Field field, long[] starts, int[] indices, double[] values) => new(
        Axis.Columns,
        2,
        field,
        LongArray.Copy<long>(starts),
        LongArray.Copy<int>(indices),
        LongArray.Copy<double>(values));
}
