using System.Runtime.CompilerServices;
using Plumb.Data;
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

        // A triangle takes half the sweeps.
        int groups = round.Has(ProductTerms.FromRows) ? (layout.Groups + 1) / 2 : layout.Groups;
        bool isHeavy = round.Limbs > 1 || round.Has(ProductTerms.Adjoint);
        Sweeps sweeps = new(products * groups, layout.Width, isHeavy);
        int chunkColumns = tiles.ChunkColumns(pass.Matrix, layout.Width);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int columns = pass.ChunkAt(chunk, chunkColumns);
            tiles.Load(pass.Matrix, chunk, columns, sweeps);
            if (round.Has(ProductTerms.Biased) && tiles is DenseTiles dense)
            {
                dense.UseBiasedSums(
                    round.Has(ProductTerms.Adjoint) ? round.RowMultipliers : null,
                    round.Has(ProductTerms.Forward) ? pass.ColumnMultipliers(chunk, columns) : null);
            }

            int tileColumns = Math.Min(columns, tiles.TileColumns(layout.Width));
            Prefetcher nextVectors = NextVectors(round, pass, chunk, columns);
            for (int group = 0; group < layout.Groups; group++)
            {
                pass.Cancellation.ThrowIfCancellationRequested();
                nextVectors.Advance();
                for (int first = 0; first < columns; first += tileColumns)
                    RunTile(round, pass, tiles, new(group, chunk, first, Math.Min(tileColumns, columns - first)));
            }
        }
    }

    /// <summary>The entries of b for some columns, if the round has a b.</summary>
    private static DenseView? VectorsOf(ProductRound round, in Pass pass, long column, int count)
    {
        if (!round.Has(ProductTerms.Vectors))
            return null;
        if (round.Has(ProductTerms.FromRows))
            return pass.DenseColumns(column, count);
        return pass.Slice(round.Has(ProductTerms.FromDraft) ? pass.Block.Output : pass.Block.Vectors, column, count);
    }

    /// <summary>A group reads its vectors in pieces too short for the processor to foresee.</summary>
    private static Prefetcher NextVectors(ProductRound round, in Pass pass, long chunk, int columns)
    {
        bool fetches = pass.Matrix is DenseData && round.Layout.Width > 1 && !round.Has(ProductTerms.FromRows);
        if (!fetches || VectorsOf(round, pass, chunk, columns) is not { } vectors)
            return default;
        Prefetcher next = new(vectors);
        next.SpreadOver(round.Layout.Groups);
        return next;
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

        if (!round.Has(ProductTerms.Forward))
            return;
        VectorGroup c = layout.Group(pass.Partial, place.Group, round.Limbs);
        if (round.Has(ProductTerms.FromRows) && tiles is DenseTiles dense)
            dense.MultiplyLeadingRows((place.Group + 1) * layout.Width, t, c);
        else
            tiles.Multiply(place.First, place.Count, t, c);
    }

    /// <summary>Turns t from A*·h into what A is to multiply, and writes the output on the way.</summary>
    private static void FormResidual(ProductRound round, in Pass pass, Place place, VectorGroup t)
    {
        VectorGroup b = pass.Buffers.Vectors.TakeGroup(place.Count, 1, t.Width);
        b.Clear(place.Count);
        if (VectorsOf(round, pass, place.Column, place.Count) is { } vectors)
            Copy(round, vectors, place.Group, b, round.LoadMultipliers).Load();

        VectorGroup d = pass.Scaling.IsPresent ? pass.LoadScaling(place.Column, place.Count, t.Width) : default;
        LongArray<double> norms = round.Layout.Norms(round.NormsIn(pass.Partial), place.Group);
        VectorGroup rests = default;
        if (round.Has(ProductTerms.Draft | ProductTerms.FromDraft))
            rests = pass.Buffers.Rests.TakeGroup(place.Count, 1, t.Width);
        if (round.Has(ProductTerms.FromDraft))
        {
            rests.Clear(place.Count);
            RestsOf(round, pass, place).Load(b, rests);
        }

        new ResidualStep(t, b, d, pass.Scaling.Mode, round.Output, place.Count, norms) { Rests = rests }.Run();
        if (round.Has(ProductTerms.Draft))
            RestsOf(round, pass, place).Store(b, rests);
        if (!round.WritesOutput)
            return;

        DenseView output = pass.Slice(pass.Block.Output, place.Column, place.Count);
        if (round.Output == LongOutput.Squares)
            AddSquares(output, b, isFirst: place.Group == 0);
        else
            Copy(round, output, place.Group, b, round.StoreMultipliers).Store();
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

    private static DraftRests RestsOf(ProductRound round, in Pass pass, Place place)
    {
        GroupLayout layout = round.Layout;
        LongArray<sbyte> bytes = pass.Rests.Slice((pass.Segment.Offset + place.Column) * layout.Vectors);
        return new(bytes, layout.Vectors, first: place.Group * layout.Width, place.Count);
    }

    private static GroupCopy Copy(
        ProductRound round, DenseView vectors, int group, VectorGroup buffer, LongArray<double> multipliers)
    {
        int split = round.Has(ProductTerms.SplitVectors) ? 2 : 1;
        return new(vectors, split, firstVector: group * buffer.Width, buffer, multipliers);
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
