using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>r = b + A*·h and A·r in one pass: each tile goes through both products while it is in the cache.</summary>
internal static class ProductPass
{
    public static void Run(ProductRound round, in Pass pass)
    {
        GroupLayout layout = round.Layout;
        ColumnTiles tiles = pass.Buffers.TilesFor(pass.Matrix);
        int products = (round.Has(ProductTerms.Adjoint) ? 1 : 0) + (round.Has(ProductTerms.Forward) ? 1 : 0);
        int chunkColumns = tiles.ChunkColumns(pass.Matrix, layout.Width);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int columns = pass.ChunkAt(chunk, chunkColumns);
            tiles.Load(pass.Matrix, chunk, columns, sweeps: products * layout.Groups);
            int tileColumns = Math.Min(columns, tiles.TileColumns(layout.Width));
            for (int group = 0; group < layout.Groups; group++)
            {
                pass.Cancellation.ThrowIfCancellationRequested();
                for (int first = 0; first < columns; first += tileColumns)
                    RunTile(round, pass, tiles, new(group, chunk, first, Math.Min(tileColumns, columns - first)));
            }
        }
    }

    private static void RunTile(ProductRound round, in Pass pass, ColumnTiles tiles, Place place)
    {
        GroupLayout layout = round.Layout;
        VectorGroup t = pass.Buffers.Image.TakeGroup(place.Count, round.VectorLimbs, layout.Width);
        t.Clear(place.Count);
        if (round.Has(ProductTerms.Adjoint))
            tiles.MultiplyTransposed(place.First, place.Count, layout.Group(round.H, place.Group, t.Limbs), t);

        // Otherwise r is A*·h as it stands. A sum that has cancelled must have its two limbs put in order.
        bool hasTerms = round.Has(ProductTerms.Vectors | ProductTerms.Norms) || pass.Scaling.IsPresent;
        if (hasTerms || round.WritesOutput || t.Limbs > 1)
            FormResidual(round, pass, place, t);
        if (round.Has(ProductTerms.Scrambled))
            Scramble(t, pass.Global(place.Column), place.Count);

        if (round.Has(ProductTerms.Forward))
            tiles.Multiply(place.First, place.Count, t, layout.Group(pass.Partial, place.Group, round.Limbs));
    }

    /// <summary>Turns t from A*·h into what A is to multiply, and writes the output on the way.</summary>
    private static void FormResidual(ProductRound round, in Pass pass, Place place, VectorGroup t)
    {
        VectorGroup b = pass.Buffers.Vectors.TakeGroup(place.Count, 1, t.Width);
        b.Clear(place.Count);
        if (round.Has(ProductTerms.Vectors))
            Transfer(round, pass.Slice(pass.Block.Vectors, place.Column, place.Count), place.Group, b, store: false);

        VectorGroup d = pass.Scaling.IsPresent ? pass.LoadScaling(place.Column, place.Count, t.Width) : default;
        LongArray<double> norms = round.Layout.Norms(round.NormsIn(pass.Partial), place.Group);
        new ResidualStep(t, b, d, pass.Scaling.Mode, round.Output, place.Count, norms).Run();
        if (!round.WritesOutput)
            return;

        DenseView output = pass.Slice(pass.Block.Output, place.Column, place.Count);
        if (round.Output == LongOutput.Squares)
            AddSquares(output, b, isFirst: place.Group == 0);
        else
            Transfer(round, output, place.Group, b, store: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scramble(VectorGroup t, long firstColumn, int count)
    {
        var random = PositionalRandom.Stream(0, 0);
        for (int j = 0; j < count; j++)
        {
            double multiplier = random.Uniform(firstColumn + j);
            foreach (ref double entry in t.Values.Span((long)j * t.Width, t.Width))
                entry *= multiplier;
        }
    }

    /// <summary>Copies between one group's buffer and the long vectors, which may have any layout.</summary>
    private static void Transfer(ProductRound round, DenseView vectors, int group, VectorGroup buffer, bool store)
    {
        int split = round.Has(ProductTerms.SplitVectors) ? 2 : 1;
        int count = (int)vectors.Columns;
        long step = vectors.Offset(0, 1);
        int first = group * buffer.Width;
        int end = Math.Min(first + buffer.Width, round.Layout.Vectors);
        for (int v = first; v < end; v++)
        {
            // A real vector that counts as complex has no second component.
            int component = v % split;
            if (component >= (int)vectors.Field)
                continue;
            LongArray<double> outside = vectors.Values.Slice(vectors.Offset(v / split, 0) + component);
            LongArray<double> inside = buffer.Values.Slice(v - first);
            if (store)
                StridedCopy.Run(inside, buffer.Width, outside, step, count, round.StoreMultipliers[v]);
            else
                StridedCopy.Run(outside, step, inside, buffer.Width, count, round.LoadMultipliers[v]);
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

    /// <summary>One group of vectors on one tile: Count columns, from First on within the chunk.</summary>
    private readonly record struct Place(int Group, long Chunk, int First, int Count)
    {
        public long Column => Chunk + First;
    }
}
