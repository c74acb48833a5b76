using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Forms W = A*·Z a chunk at a time, and gives W*·W or the squared norms of its rows.</summary>
internal static class GramPass
{
    /// <summary>
    /// The kernels cut a chunk further, so this bounds only the buffers and the wait for a cancellation.
    /// </summary>
    public const int ChunkColumns = 4096;

    /// <summary>Doubles that are still in the second-level cache when the rider comes to them.</summary>
    private const int RiddenEntries = 102_400;

    public static void Run(TriangleRound round, in Pass pass)
    {
        if (round is not GramRound { Rider: { } rider } gram)
        {
            RunAlone(round, pass);
            return;
        }

        // Each chunk costs a packing of Z, so long columns keep the long chunks.
        long panels = RiddenEntries / (pass.Matrix.Rows * (int)pass.Matrix.Field) / BlockSizes.Depth;
        int length = panels == 0 ? ChunkColumns : (int)Math.Min(ChunkColumns, panels * BlockSizes.Depth);
        for (long chunk = pass.Start; chunk < pass.End; chunk += length)
        {
            Pass part = pass with { Start = chunk, End = Math.Min(pass.End, chunk + length) };
            RunAlone(round, part);
            ProductPass.Run(rider, part with { Partial = gram.OfRider(pass.Partial) });
        }
    }

    private static void RunAlone(TriangleRound round, in Pass pass)
    {
        if (pass.Matrix.Field == Field.Real)
            Run<double>(round, pass);
        else
            Run<Complex>(round, pass);
    }

    private static void Run<T>(TriangleRound round, in Pass pass)
        where T : unmanaged, INumberBase<T>
    {
        Span<int> rows = pass.Buffers.Indices.Take<int>(round.Order).Span();
        for (int i = 0; i < rows.Length; i++)
            rows[i] = (int)round.Rows[i];

        if (round is LeverageRound)
            WriteNorms(pass, rows, round.Z<T>());
        else if (pass.Matrix is SparseData sparse && round.Broadcast is null)
            AddSparseSquare(pass, sparse, rows, round.Square<T>(pass.Partial));
        else
            AddDense<T>((GramRound)round, pass, rows);
    }

    private static void AddDense<T>(GramRound round, in Pass pass, ReadOnlySpan<int> rows)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> z = round.Z<T>();
        MatrixView<T> x = round.Square<T>(pass.Partial);
        for (long chunk = pass.Start; chunk < pass.End; chunk += ChunkColumns)
        {
            int count = pass.ChunkAt(chunk, ChunkColumns);
            DenseGram.Add(pass.DenseColumns(chunk, count), rows, z, Multipliers(pass, chunk, count), x, round.IsRough);
        }
    }

    private static void WriteNorms<T>(in Pass pass, ReadOnlySpan<int> rows, MatrixView<T> z)
        where T : unmanaged, INumberBase<T>
    {
        for (long chunk = pass.Start; chunk < pass.End; chunk += ChunkColumns)
        {
            int count = pass.ChunkAt(chunk, ChunkColumns);
            LongArray<double> norms = pass.Buffers.Vectors.Take<double>(count);
            DenseView columns = pass.DenseColumns(chunk, count);
            DenseGram.ColumnNorms(columns, rows, z, Multipliers(pass, chunk, count), norms.Span());
            DenseView.RowMajor(norms, Field.Real, 1, count).CopyTo(pass.Slice(pass.Block.Output, chunk, count));
        }
    }

    private static void AddSparseSquare<T>(in Pass pass, SparseData sparse, ReadOnlySpan<int> rows, MatrixView<T> x)
        where T : unmanaged, INumberBase<T>
    {
        Span<int> placeOfRow = pass.Buffers.Vectors.Take<int>(sparse.Width).Span();
        placeOfRow.Fill(-1);
        for (int i = 0; i < rows.Length; i++)
            placeOfRow[rows[i]] = i;
        for (long chunk = pass.Start; chunk < pass.End; chunk += ChunkColumns)
        {
            int count = pass.ChunkAt(chunk, ChunkColumns);
            SparseSquare.Add(SparseTiles.Columns(sparse, chunk, count), placeOfRow, Multipliers(pass, chunk, count), x);
        }

        FoldIntoUpperTriangle(x);
    }

    /// <summary>The sparse kernel adds each pair of entries once, on either side of the diagonal.</summary>
    private static void FoldIntoUpperTriangle<T>(MatrixView<T> x)
        where T : unmanaged, INumberBase<T>
    {
        for (int j = 0; j < x.Columns; j++)
        {
            Span<T> column = x.Column(j);
            for (int i = j + 1; i < column.Length; i++)
            {
                x[j, i] += Scalar.Conjugate(column[i]);
                column[i] = T.Zero;
            }
        }
    }

    /// <summary>Empty for all ones, which the kernels then skip.</summary>
    private static ReadOnlySpan<double> Multipliers(in Pass pass, long first, int count) =>
        pass.Scaling.IsPresent ? pass.ColumnMultipliers(first, count).Span() : [];
}
