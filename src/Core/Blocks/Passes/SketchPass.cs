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
        if (tiles is EntryTiles entries && !round.G.IsDense)
            Scatter(round, pass, entries);
        else
            Multiply(round, pass, tiles);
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
            tiles.Load(pass.Matrix, chunk, columns, sweeps: 1);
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
            tiles.Load(pass.Matrix, chunk, columns, sweeps: layout.Groups);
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
