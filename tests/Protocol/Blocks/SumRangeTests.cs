using CsCheck;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Protocol.Tests;

public class SumRangeTests
{
    [Fact]
    public void Merging_range_by_range_gives_the_bits_of_merging_the_whole()
    {
        Gen.Select(Gen.Int[0, 4], Gen.Int[190, 260], Gen.Int[1, 40], Gen.Int).Sample(
            (kind, m, nodes, seed) =>
            {
                var round = RoundOf(kind, m);
                Random random = new(seed);
                var (left, right) = (Partial(round, random), Partial(round, random));
                var total = LongArray.Allocate<double>(round.PartialLength);
                total.Span().Fill(double.NaN);

                foreach (var range in SumRange.Cut(round, nodes))
                {
                    using Payload sums = range.CopyFrom(left), addend = range.CopyFrom(right);
                    Assert.InRange(sums.Length, 1, Sharing.MaxRangeBytes + 1000);
                    range.Merge(sums, addend);
                    range.CopyTo(total, sums);
                }

                round.Merge(left, right);
                Assert.True(left.Cast<long>().Span().SequenceEqual(total.Cast<long>().Span()));
            },
            seed: "0000sumRange",
            iter: 40);
    }

    [Fact]
    public void A_projections_few_numbers_go_straight_up_and_a_small_broadcast_straight_down()
    {
        ProductRound round = new() { Terms = ProductTerms.Forward, Limbs = 2, Layout = new(1000, 1, 1) };

        Assert.Empty(SumRange.Cut(round, nodes: 8));
        Assert.Equal((0, 0, 16), (Sharing.Relays(8000, 100), Sharing.Relays(8 << 20, 1), Sharing.Relays(8 << 20, 16)));
    }

    private static Round RoundOf(int kind, int m) => kind switch
    {
        0 => new SketchRound(new(SketchKind.Sparse, (2 * m) + 16, new(1)), new(m, (2 * m) + 16, 1)),
        1 => new GramRound(Field.Complex) { Rows = LongArray.Allocate<long>(m) },
        2 => new BigGramRound(ColumnWeighting.Job, m, 12),
        _ => new ProductRound { Terms = ProductTerms.Forward, Limbs = kind - 1, Layout = new(m, 99, 8) },
    };

    private static LongArray<double> Partial(Round round, Random random)
    {
        var values = LongArray.Allocate<double>(round.PartialLength);
        for (var i = 0; i < values.Length; i++)
        {
            if (round is BigGramRound)
                values.Cast<long>()[i] = random.Next(-1 << 30, 1 << 30);
            else
                values[i] = Math.ScaleB(random.NextDouble() - 0.5, random.Next(-40, 40));
        }
        return values;
    }
}
