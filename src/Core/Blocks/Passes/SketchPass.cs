using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>S = A·G, with the rows of G that belong to these columns made on the spot.</summary>
internal static class SketchPass
{
    /// <summary>Long, since each chunk brings all of S through the cache.</summary>
    public const int ScatterColumns = 65_536;

    public static void Run(SketchRound round, in Pass pass)
    {
        ColumnTiles tiles = pass.Buffers.TilesFor(pass.Matrix);
        if (tiles is not EntryTiles entries || round.G.IsDense)
            Multiply(round, pass, tiles);
        else if (round.G.IsSample)
            ScatterSample(round, pass, entries);
        else
            Scatter(round, pass, entries);
    }

    private static void ScatterSample(SketchRound round, in Pass pass, EntryTiles tiles)
    {
        SketchMatrix g = round.G;
        long offset = pass.Global(0);
        for (long window = pass.Global(pass.Start) / g.WindowLength; ; window++)
        {
            long run = g.RunIn(window) - offset;
            if (run >= pass.End)
                return;
            long start = Math.Max(run, pass.Start);
            long end = Math.Min(run + SketchMatrix.RunLength, pass.End);
            if (start < end)
                Scatter(round, pass with { Start = start, End = end }, tiles);
        }
    }

    /// <summary>Adds each column of A to the few columns of S that its row of G names.</summary>
    private static void Scatter(SketchRound round, in Pass pass, EntryTiles tiles)
    {
        SketchMatrix g = round.G;
        long stride = round.Layout.GroupLength;
        MatrixView<double> s = new(pass.Partial, (int)stride, g.Size, stride);

        // Rows that have to be turned into columns first are taken a few at a time.
        bool isByRows = pass.Matrix is DenseData { View.RowStride: not 1 };
        int chunkColumns = isByRows ? tiles.ChunkColumns(pass.Matrix, 1) : ScatterColumns;
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int columns = pass.ChunkAt(chunk, chunkColumns);
            LongArray<int> entries = pass.Buffers.Indices.Take<int>(columns * g.EntriesPerRow);
            g.SparseRows(pass.Global(chunk), entries.Span());
            tiles.Load(pass.Matrix, chunk, columns, Sweeps.OfScatter);
            tiles.Sketch(new(entries, g.EntriesPerRow, pass.ColumnMultipliers(chunk, columns)), s);
        }
    }

    /// <summary>Spells G out a tile at a time, and multiplies by it.</summary>
    private static void Multiply(SketchRound round, in Pass pass, ColumnTiles tiles)
    {
        GroupLayout layout = round.Layout;
        int chunkColumns = tiles.ChunkColumns(pass.Matrix, layout.Width);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int columns = pass.ChunkAt(chunk, chunkColumns);
            tiles.Load(pass.Matrix, chunk, columns, new(layout.Groups, layout.Width));
            int tileColumns = Math.Min(columns, tiles.TileColumns(layout.Width));
            LongArray<double> multipliers = pass.ColumnMultipliers(chunk, columns);
            for (int group = 0; group < layout.Groups; group++)
            {
                pass.Cancellation.ThrowIfCancellationRequested();
                for (int first = 0; first < columns; first += tileColumns)
                {
                    int count = Math.Min(tileColumns, columns - first);
                    VectorGroup g = RowsOfG(round, pass, chunk + first, multipliers.Slice(first, count), group);
                    tiles.Multiply(first, count, g, layout.Group(pass.Partial, group, 1));
                }
            }
        }
    }

    /// <summary>One group of the columns of G, with a row for each multiplier.</summary>
    private static VectorGroup RowsOfG(
        SketchRound round, in Pass pass, long first, LongArray<double> multipliers, int group)
    {
        int count = (int)multipliers.Length;
        int width = round.Layout.Width;
        VectorGroup g = pass.Buffers.Image.TakeGroup(count, 1, width);
        g.Values.Slice((long)count * width).Clear();
        round.G.Fill(g, pass.Global(first), count, group * width);
        if (!pass.Scaling.IsPresent)
            return g;

        for (int j = 0; j < count; j++)
        {
            foreach (ref double entry in g.Values.Span((long)j * width, width))
                entry *= multipliers[j];
        }

        return g;
    }
}
