using System.Runtime.CompilerServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>r = b + A*·h and g = A·r in one pass: each tile goes through both halves while it is in the cache.</summary>
internal static class ProductPass
{
    public static void Run(in Pass pass)
    {
        GroupLayout layout = pass.Round.Layout;
        ColumnTiles tiles = pass.Workspace.TilesFor(pass.Piece);
        int halves = (pass.Round.Has(RoundParts.Adjoint) ? 1 : 0) + (pass.Round.Has(RoundParts.Forward) ? 1 : 0);
        int chunkColumns = tiles.ChunkColumns(pass.Piece, layout.Width);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int columns = (int)Math.Min(chunkColumns, pass.End - chunk);
            tiles.Load(pass.Piece, chunk, columns, halves * layout.Groups);
            int tileColumns = Math.Min(columns, tiles.TileColumns(layout.Width));
            for (int group = 0; group < layout.Groups; group++)
            {
                pass.Cancellation.ThrowIfCancellationRequested();
                for (int first = 0; first < columns; first += tileColumns)
                    RunTile(pass, tiles, group, chunk, first, Math.Min(tileColumns, columns - first));
            }
        }
    }

    private static void RunTile(in Pass pass, ColumnTiles tiles, int group, long chunk, int first, int count)
    {
        Round round = pass.Round;
        GroupLayout layout = round.Layout;
        int limbs = Math.Min(round.Limbs, 2);
        VectorGroup t = pass.Workspace.Image.TakeGroup(count, limbs, layout.Width);
        t.Clear(count);
        if (round.Has(RoundParts.Adjoint))
            tiles.MultiplyTransposed(first, count, layout.Group(round.Broadcast?.Values ?? round.Operand.Slice(2 * layout.ListLength), group, limbs), t);
        if (round.Has(RoundParts.Vectors | RoundParts.Norms) || round.WritesOutput || round.Scaling.Mode != ScalingMode.None)
            FormResidual(pass, group, chunk + first, count, t);
        if (round.Has(RoundParts.Forward))
            tiles.Multiply(first, count, t, layout.Group(pass.Partial, group, round.Limbs));
    }

    private static void FormResidual(in Pass pass, int group, long column, int count, VectorGroup t)
    {
        Round round = pass.Round;
        GroupLayout layout = round.Layout;
        VectorGroup b = pass.Workspace.Vectors.TakeGroup(count, 1, layout.Width);
        b.Clear(count);
        if (round.Has(RoundParts.Vectors))
            Transfer(pass, pass.Block.Vectors!.Value, group, column, count, b, store: false);
        VectorGroup d = round.Scaling.Mode == ScalingMode.None ? default : pass.LoadScaling(column, count, layout.Width);
        new ResidualStep(t, b, d, round.Scaling.Mode, round.Output, count, layout.Norms(pass.Partial.Slice(round.NormsStart), group)).Run();
        if (round.Output == LongOutput.Squares)
            AddSquares(pass.Block.Output!.Value.SliceColumns(pass.Offset + column, count), b, isFirst: group == 0);
        else if (round.WritesOutput)
            Transfer(pass, pass.Block.Output!.Value, group, column, count, b, store: true);
    }

    /// <summary>Between a panel and long vectors in any layout. A real vector that counts as complex has nothing in its second half.</summary>
    private static void Transfer(in Pass pass, DenseView vectors, int group, long column, int count, VectorGroup panel, bool store)
    {
        GroupLayout layout = pass.Round.Layout;
        int split = pass.Round.Has(RoundParts.SplitVectors) ? 2 : 1;
        long step = vectors.Offset(0, 1);
        for (int lane = 0, v = group * layout.Width; lane < layout.Width && v < layout.Vectors; lane++, v++)
        {
            if (v % split >= (int)vectors.Field)
                continue;
            LongArray<double> entries = vectors.Values.Slice(vectors.Offset(v / split, pass.Offset + column) + (v % split));
            if (store)
                StridedCopy.Run(panel.Values.Slice(lane), layout.Width, entries, step, count, pass.Round.Operand[layout.ListLength + v]);
            else
                StridedCopy.Run(entries, step, panel.Values.Slice(lane), layout.Width, count, pass.Round.Operand[v]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquares(DenseView output, VectorGroup squares, bool isFirst)
    {
        for (long j = 0; j < output.Columns; j++)
        {
            double sum = 0;
            foreach (double square in squares.Values.Span(j * squares.Width, squares.Width))
                sum += square;
            ref double total = ref output.Values[output.Offset(0, j)];
            total = isFirst ? sum : total + sum;
        }
    }
}
