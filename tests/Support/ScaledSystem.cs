using System.Globalization;
using System.Numerics;

namespace Plumb.Tests;

/// <summary>
/// A sparse wide matrix from a Matrix Market file, and projections with it by elimination in fixed point with 700
/// bits. That is enough for the normal equations under any scale from 10⁻⁸ to 10⁸, and owes nothing to Plumb.
/// </summary>
internal sealed class ScaledSystem
{
    private const int Bits = 700;

    /// <summary>A pivot of the unscaled A·A* below 2 to this power, about 10⁻²⁴, marks a dependent row.</summary>
    private const int DependentPivot = -80;

    public ScaledSystem(string path)
    {
        static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
        double[][] lines =
        [
            .. File.ReadLines(path)
                .Where(line => !line.StartsWith('%'))
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Number).ToArray()),
        ];
        (Rows, Columns) = ((int)lines[0][0], (int)lines[0][1]);
        Entries = [.. lines[1..].Select(line => ((int)line[0] - 1, (int)line[1] - 1, line[2]))];
        var steps = Eliminate([.. Enumerable.Range(0, Rows)], [.. Enumerable.Repeat(1.0, Columns)], DependentPivot);
        Independent = [.. steps.Select(step => step.Row)];
    }

    public int Rows { get; }

    public int Columns { get; }

    public (int Row, int Column, double Value)[] Entries { get; }

    public HashSet<int> Independent { get; }

    /// <summary>10⁸ on 0.8·m random columns and 10⁻⁸ on the rest, as late in an interior-point method.</summary>
    public double[] StiffScale(Random random)
    {
        double[] scale = [.. Enumerable.Range(0, Columns).Select(j => j < (int)(0.8 * Rows) ? 1e8 : 1e-8)];
        random.Shuffle(scale);
        return scale;
    }

    /// <summary>For each offset c, the nearest point to b of {x : A·diag(scale)·x = c}.</summary>
    public double[][] Project(double[] scale, double[] b, params double[][] offsets)
    {
        var steps = Eliminate(Independent, scale, leastPivot: -Bits);
        return [.. offsets.Select(c => Project(steps, scale, b, c))];
    }

    private static BigInteger Fixed(double value) =>
        value == 0 ? 0 : new BigInteger(Math.ScaleB(value, 52 - Math.ILogB(value))) << (Bits - 52 + Math.ILogB(value));

    private static BigInteger Times(BigInteger x, BigInteger y) => (x * y) >> Bits;

    private double[] Project(List<Step> steps, double[] scale, double[] b, double[] c)
    {
        BigInteger[] x = [.. b.Select(Fixed)];
        BigInteger[] h = [.. c.Select(entry => -Fixed(entry))];
        var scaled = Entries
            .Where(entry => Independent.Contains(entry.Row))
            .Select(entry => (entry.Row, entry.Column, Value: Times(Fixed(entry.Value), Fixed(scale[entry.Column]))))
            .ToList();
        foreach (var (row, column, value) in scaled)
            h[row] += Times(value, x[column]);
        foreach (var step in steps)
            step.Ratios.ForEach(ratio => h[ratio.Row] -= Times(ratio.Value, h[step.Row]));
        foreach (var step in Enumerable.Reverse(steps))
        {
            h[step.Row] = (h[step.Row] << Bits) / step.Pivot;
            step.Ratios.ForEach(ratio => h[step.Row] -= Times(ratio.Value, h[ratio.Row]));
        }

        foreach (var (row, column, value) in scaled)
            x[column] -= Times(value, h[row]);
        return [.. x.Select(entry => Math.ScaleB((double)entry, -Bits))];
    }

    /// <summary>Takes the row with the fewest entries first, and passes over those whose pivot is too small.</summary>
    private List<Step> Eliminate(HashSet<int> rows, double[] scale, int leastPivot)
    {
        var gram = rows.ToDictionary(row => row, _ => new Dictionary<int, BigInteger>());
        void Add(int i, int k, BigInteger value) => gram[i][k] = gram[k][i] = gram[i].GetValueOrDefault(k) + value;
        foreach (var column in Entries.Where(entry => rows.Contains(entry.Row)).GroupBy(entry => entry.Column))
        {
            var entries = column.Select(e => (e.Row, Value: Times(Fixed(e.Value), Fixed(scale[e.Column])))).ToList();
            for (int p = 0; p < entries.Count; p++)
            {
                for (int q = 0; q <= p; q++)
                    Add(entries[p].Row, entries[q].Row, Times(entries[p].Value, entries[q].Value));
            }
        }

        List<Step> steps = [];
        while (gram.Count > 0)
        {
            var (row, entries) = gram.MinBy(pair => pair.Value.Count);
            gram.Remove(row);
            entries.Remove(row, out BigInteger pivot);
            foreach (int other in entries.Keys)
                gram[other].Remove(row);
            if (pivot <= BigInteger.One << (Bits + leastPivot))
                continue;

            Step step = new(row, pivot, [.. entries.Select(pair => (pair.Key, (pair.Value << Bits) / pivot))]);
            for (int p = 0; p < step.Ratios.Count; p++)
            {
                var (other, ratio) = step.Ratios[p];
                for (int q = 0; q <= p; q++)
                    Add(other, step.Ratios[q].Row, -Times(ratio, entries[step.Ratios[q].Row]));
            }

            steps.Add(step);
        }

        return steps;
    }

    private sealed record Step(int Row, BigInteger Pivot, List<(int Row, BigInteger Value)> Ratios);
}
