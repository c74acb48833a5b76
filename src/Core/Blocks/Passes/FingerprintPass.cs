using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Hashes the values of the matrix and of the long scaling.</summary>
internal static class FingerprintPass
{
    public static void Run(FingerprintRound round, in Pass pass)
    {
        EntryHash matrix = default;
        if (!StoredEntries.TryVisit(pass, ref matrix))
            VisitProduct(round, pass, ref matrix);
        FingerprintRound.MatrixSum(pass.Partial) += matrix.Sum;

        if (pass.Block.Scaling is null)
            return;
        EntryHash scaling = default;
        DenseView values = pass.Slice(pass.Block.Scaling, pass.Start, pass.Count);
        StoredEntries.Visit(values, pass.Global(pass.Start), ref scaling);
        FingerprintRound.ScalingSum(pass.Partial) += scaling.Sum;
    }

    private static void VisitProduct(FingerprintRound round, in Pass pass, ref EntryHash hash)
    {
        ColumnTiles tiles = pass.Buffers.TilesFor(pass.Matrix);
        int chunkColumns = tiles.ChunkColumns(pass.Matrix, 1);
        for (long chunk = pass.Start; chunk < pass.End; chunk += chunkColumns)
        {
            int count = pass.ChunkAt(chunk, chunkColumns);
            VectorGroup product = pass.Buffers.Image.TakeGroup(count, 1, 1);
            product.Clear(count);
            tiles.Load(pass.Matrix, chunk, count, new(Count: 1, Width: 1));
            tiles.MultiplyTransposed(0, count, round.Probe, product);
            for (int j = 0; j < count; j++)
                hash.Visit(0, pass.Global(chunk + j), 0, product.At(j, 0));
        }
    }
}
