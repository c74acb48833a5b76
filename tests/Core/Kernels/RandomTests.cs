using MathNet.Numerics.Distributions;
using Plumb.Kernels;

namespace Plumb.Core.Tests;

public class RandomTests
{
    [Fact]
    public void The_bits_are_those_of_splitmix64() => Assert.Equal(
        [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431, 16408922859458223821],
        Enumerable.Range(0, 5).Select(i => new PositionalRandom(1234567).Bits(i)));

    [Fact]
    public void A_run_is_the_same_numbers_as_its_positions()
    {
        var random = PositionalRandom.Stream(1, 0);
        for (int length = 0; length < 40; length++)
        {
            double[] run = new double[length];
            random.Fill(run, 1L << 40, 7, gaussian: false);
            Assert.Equal(Enumerable.Range(0, length).Select(i => random.Uniform((1L << 40) + (7 * i))), run);
        }
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(true, SketchMatrix.MaxSize)]
    public void The_numbers_pass_the_kolmogorov_smirnov_test(bool gaussian, long step)
    {
        double[] sample = new double[200_000];
        PositionalRandom.Stream(3, 0).Fill(sample, 0, step, gaussian);
        Array.Sort(sample);
        double Cumulative(double x) => gaussian ? Normal.CDF(0, 1, x) : (x + 1) / 2;
        double distance = sample.Select((x, i) => Math.Abs(Cumulative(x) - ((i + 0.5) / sample.Length))).Max();

        // The critical value at a level of 0.001.
        Assert.InRange(distance * Math.Sqrt(sample.Length), 0, 1.95);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(18)]
    [InlineData(216)]
    public void A_sparse_row_has_distinct_columns_and_fair_signs(int size)
    {
        const int Rows = 20_000;
        SketchMatrix g = new(SketchKind.Sparse, size, PositionalRandom.Stream(1, 0));
        int[] entries = new int[Rows * g.EntriesPerRow], later = new int[g.EntriesPerRow];
        g.SparseRows(0, entries);
        g.SparseRows(Rows - 1, later);
        Assert.Equal(entries[^later.Length..], later);

        int[] columns = [.. entries.Select(entry => entry / 2)];
        Assert.All(columns.Chunk(g.EntriesPerRow), row => Assert.Equal(Math.Min(8, size), row.Distinct().Count()));
        Assert.Equal(Enumerable.Range(0, size), columns.Distinct().Order());

        int sumOfSigns = entries.Sum(entry => 1 - (2 * (entry % 2)));
        Assert.InRange(Math.Abs(sumOfSigns), 0, 4 * Math.Sqrt(entries.Length));
    }
}
