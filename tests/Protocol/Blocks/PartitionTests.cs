using System.Text.Json;
using CsCheck;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol.Tests;

public class PartitionTests
{
    private static readonly Gen<MatrixShape> Shapes =
        Gen.Select(Gen.Int[1, 2000], Gen.Double[0, 9], Gen.Enum<MatrixKind>(), (m, digits, kind) =>
        {
            var n = (long)Math.Pow(10, digits);
            return new MatrixShape(m, n, Field.Real, kind, kind == MatrixKind.Dense ? m * n : n);
        });

    [Fact]
    public void The_pieces_cover_every_column_once_and_none_is_empty() => Shapes.Sample(shape =>
    {
        var partition = Partition.Plan(shape, Axis.Columns, 3);
        var pieces = Enumerable.Range(0, partition.Blocks).SelectMany(partition.Pieces);
        long next = 0;
        foreach (var (first, count) in pieces.Select(partition.Columns))
        {
            Assert.True(first == next && count > 0);
            next += count;
        }

        Assert.Equal(shape.Columns, next);
        Assert.True(int.IsPow2(partition.Blocks) && partition.Blocks <= 32);
    }, seed: "0000000000aa");

    [Fact]
    public void Up_to_eight_nodes_share_one_partition() => Shapes.Sample(
        shape => Partition.Plan(shape, Axis.Columns, nodes: 1) == Partition.Plan(shape, Axis.Columns, nodes: 8),
        seed: "0000000000aa");

    [Fact]
    public void A_huge_matrix_has_blocks_for_a_thousand_nodes_and_pieces_no_larger_than_a_small_one()
    {
        MatrixShape shape = new(10_000_000_000, 100, Field.Real, MatrixKind.Dense, 1_000_000_000_000);
        var partition = Partition.Plan(shape, Axis.Rows, nodes: 1000);
        Assert.InRange(partition.Blocks, 4000, 8000);
        Assert.InRange(partition.Columns(0).Count * 800, 4 << 20, 8 << 20);
    }

    [Fact]
    public void A_stored_partition_is_read_back()
    {
        const string Stored = """
            {"Shape":{"Rows":2,"Columns":9,"Field":1,"Kind":0,"Entries":18,"IsFlat":false},
             "LongAxis":1,"Blocks":4,"PiecesPerBlock":1,"Stamp":5}
            """;
        var partition = JsonSerializer.Deserialize<Partition>(Stored);
        Assert.Equal([(0, 2), (2, 2), (4, 2), (6, 3)], Enumerable.Range(0, 4).Select(partition.Columns));
    }

    [Fact]
    public void The_fold_gives_the_sum_of_the_fixed_tree_in_any_order_of_arrival()
    {
        // With these four, each way of bracketing the sum rounds differently.
        double[] values = [1e16, 1, -1e16, 3];
        Gen.Shuffle(new[] { 0, 1, 2, 3 }).Sample(order =>
        {
            using TreeFold fold = new((left, right) => left.Doubles[0] += right.Doubles[0]);
            foreach (var block in order)
                fold.Add(new(block, 1), Payload.CopyOf(Kernels.LongArray.Copy<double>([values[block]])));
            using var total = fold.Take(new(0, 4));
            return total.Doubles[0] == values[0] + values[1] + (values[2] + values[3]);
        }, seed: "0000000000aa", threads: 1);
    }
}
