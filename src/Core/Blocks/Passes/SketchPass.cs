using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>S = A·G, with the rows of G that belong to these columns made on the spot.</summary>
internal static class SketchPass
{
    private const int ScatterColumns = 65_536;

    public static void Run(in Pass pass)
    {
        ColumnTiles tiles = pass.Workspace.TilesFor(pass.Piece);
        if (tiles is EntryTiles entries && !pass.Round.Sketch.IsDense)
            Scatter(pass, entries);
        else
            Multiply(pass, tiles);
    }

    private static void Scatter(in Pass pass, EntryTiles tiles)
    {
        SketchMatrix g = pass.Round.Sketch;
        GroupLayout layout = pass.Round.Layout;
        MatrixView<double> s = new(pass.Partial, (int)layout.GroupLength, g.Size, layout.GroupLength);

        // Rows that have to be turned into columns first are taken a few at a time.
        int step = pass.Piece is Data.DenseData { View.RowStride: not 1 } ? tiles.ChunkColumns(pass.Piece, 1) : ScatterColumns;
        for (long chunk = pass.Start; chunk < pass.End; chunk += step)
        {
            pass.Cancellation.ThrowIfCancellationRequested();
            int columns = (int)Math.Min(step, pass.End - chunk);
            LongArray<int> entries = pass.Workspace.Entries.Take<int>(columns * g.EntriesPerRow);
            g.SparseRows(pass.Global(chunk), entries.Span());
            tiles.Load(pass.Piece, chunk, columns, 1);
            tiles.Sketch(new(entries, g.EntriesPerRow, pass.ColumnFactors(chunk, columns)), s);
        }
    }

    private static void Multiply(in Pass pass, ColumnTiles tiles)
    {
        GroupLayout layout = pass.Round.Layout;
        int chunkColumns = tiles.ChunkColumns(pass.Piece, layout.Width);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int columns = (int)Math.Min(chunkColumns, pass.End - chunk);
            tiles.Load(pass.Piece, chunk, columns, layout.Groups);
            int tileColumns = Math.Min(columns, tiles.TileColumns(layout.Width));
            LongArray<double> factors = pass.ColumnFactors(chunk, columns);
            for (int group = 0; group < layout.Groups; group++)
            {
                pass.Cancellation.ThrowIfCancellationRequested();
                for (int first = 0; first < columns; first += tileColumns)
                {
                    int count = Math.Min(tileColumns, columns - first);
                    tiles.Multiply(first, count, RowsOfG(pass, chunk + first, factors.Slice(first, count), group), layout.Group(pass.Partial, group, 1));
                }
            }
        }
    }

    private static VectorGroup RowsOfG(in Pass pass, long column, LongArray<double> factors, int group)
    {
        int count = (int)factors.Length, width = pass.Round.Layout.Width;
        VectorGroup g = pass.Workspace.Image.TakeGroup(count, 1, width);
        g.Values.Slice((long)count * width).Clear();
        pass.Round.Sketch.Fill(g, pass.Global(column), count, group * width);
        for (int j = 0; pass.Round.Scaling.Mode != ScalingMode.None && j < count; j++)
        {
            foreach (ref double entry in g.Values.Span((long)j * width, width))
                entry *= factors[j];
        }

        return g;
    }
}
