using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Compares each entry of A*·h with the size of its terms. That size comes from products too, with the entries of h
/// multiplied at random so that nothing cancels, and so an operator can answer as well.
/// </summary>
internal static class RemainderPass
{
    /// <summary>One random sum is often near zero by chance; four together hardly ever are.</summary>
    public const int Probes = 4;

    /// <summary>The expected magnitude of a standard normal number.</summary>
    private const double MeanMagnitude = 0.8;

    public static void Run(RemainderRound round, in Pass pass)
    {
        GroupLayout layout = round.Layout with { Vectors = round.Layout.Vectors * Probes };
        LongArray<double> probes = MakeProbes(round, layout, pass);
        ColumnTiles tiles = pass.Buffers.TilesFor(pass.Matrix);
        int chunkColumns = tiles.ChunkColumns(pass.Matrix, 1);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int count = pass.ChunkAt(chunk, chunkColumns);
            tiles.Load(pass.Matrix, chunk, count, new(round.Layout.Vectors + layout.Vectors, Width: 1));
            LongArray<double> multipliers = pass.ColumnMultipliers(chunk, count);
            for (int v = 0; v < round.Layout.Vectors; v++)
            {
                pass.Cancellation.ThrowIfCancellationRequested();
                Span<double> sizes = pass.Buffers.Vectors.Take<double>(count).Span();
                sizes.Clear();
                for (int probe = v * Probes; probe < (v + 1) * Probes; probe++)
                    AddMagnitudes(Multiply(pass, tiles, layout.Group(probes, probe, 1), count), sizes);
                AddRatios(Multiply(pass, tiles, round.H(v), count), sizes, multipliers.Span(), pass.Partial, v);
            }
        }
    }

    private static LongArray<double> MakeProbes(RemainderRound round, GroupLayout layout, in Pass pass)
    {
        LongArray<double> probes = pass.Buffers.Indices.Take<double>(layout.LimbLength);
        probes.Clear();
        int components = (int)pass.Matrix.Field;
        for (int probe = 0; probe < layout.Vectors; probe++)
        {
            Span<double> entries = probes.Span(layout.Offset(0, probe), layout.Rows);
            PositionalRandom.Stream(0, probe % Probes).Fill(entries, 0, 1, gaussian: true);

            // Both parts of a complex entry get its whole magnitude.
            ReadOnlySpan<double> h = round.Sizes(probe / Probes);
            for (int i = 0; i < entries.Length; i++)
                entries[i] *= components == 1 ? h[i] : double.Hypot(h[i], h[i ^ 1]);
        }

        return probes;
    }

    private static VectorGroup Multiply(in Pass pass, ColumnTiles tiles, VectorGroup h, int count)
    {
        VectorGroup t = pass.Buffers.Image.TakeGroup(count, h.Limbs, 1);
        t.Clear(count);
        tiles.MultiplyTransposed(0, count, h, t);
        return t;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMagnitudes(VectorGroup t, Span<double> sizes)
    {
        ReadOnlySpan<double> sums = t.Values.Span(0, sizes.Length);
        for (int j = 0; j < sizes.Length; j++)
            sizes[j] += Math.Abs(sums[j]) * (1 / (Probes * MeanMagnitude));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRatios(
        VectorGroup t, ReadOnlySpan<double> sizes, ReadOnlySpan<double> multipliers, LongArray<double> result, int v)
    {
        ReadOnlySpan<double> high = t.Values.Span(0, sizes.Length);
        ReadOnlySpan<double> low = t.Values.Span(t.LimbStride, sizes.Length);
        double squares = 0;
        int columns = 0;
        for (int j = 0; j < sizes.Length; j++)
        {
            double left = Math.Abs(high[j] + low[j]);
            double terms = Math.Max(left, sizes[j]);
            if (terms == 0 || multipliers[j] == 0)
                continue;
            squares += left / terms * (left / terms);
            columns++;
        }

        RemainderRound.SumOfSquares(result, v) += squares;
        RemainderRound.Columns(result, v) += columns;
    }
}
