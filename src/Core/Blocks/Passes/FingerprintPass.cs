using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Two 64-bit sums, for the matrix and for the long scaling, of a hash of each nonzero value with its place. They do not depend
/// on the layout, the format or the partition. An operator has no values, so its product with the operand stands in.
/// </summary>
internal static class FingerprintPass
{
    public const int Length = 2;

    public static void Run(in Pass pass)
    {
        EntryHash matrix = default, scaling = default;
        if (!StoredEntries.TryVisit(pass, ref matrix))
            VisitProduct(pass, ref matrix);
        if (pass.Block.Scaling is { } values)
            StoredEntries.Visit(values.SliceColumns(pass.Offset + pass.Start, pass.Count), pass.Global(pass.Start), ref scaling);
        pass.Partial.Cast<ulong>()[0] += matrix.Sum;
        pass.Partial.Cast<ulong>()[1] += scaling.Sum;
    }

    private static void VisitProduct(in Pass pass, ref EntryHash hash)
    {
        ColumnTiles tiles = pass.Workspace.TilesFor(pass.Piece);
        int step = tiles.ChunkColumns(pass.Piece, 1);
        for (long chunk = pass.Start; chunk < pass.End; chunk += step)
        {
            pass.Cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(step, pass.End - chunk);
            VectorGroup product = pass.Workspace.Image.TakeGroup(count, 1, 1);
            product.Clear(count);
            tiles.Load(pass.Piece, chunk, count, 1);
            tiles.MultiplyTransposed(0, count, new(pass.Round.Operand, 0, 1, 1), product);
            for (int j = 0; j < count; j++)
                hash.Visit(0, pass.Global(chunk + j), 0, product.At(j, 0));
        }
    }
}

/// <summary>Factor files hold these sums, so the hash can never change.</summary>
internal struct EntryHash : IEntryVisitor
{
    public ulong Sum { get; private set; }

    public void Visit(long row, long column, int part, double value)
    {
        if (value != 0)
            Sum += PositionalRandom.Mix(BitConverter.DoubleToUInt64Bits(value) ^ default(PositionalRandom).Bits((column << 16) + (2 * row) + part));
    }
}
