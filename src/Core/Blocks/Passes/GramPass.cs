using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Forms W = A*·P⁻* a panel at a time, and gives W*·W or the squared norms of its rows.
/// The operand lists the independent rows in pivot order, and the broadcast is the triangle that multiplies them, if any.
/// </summary>
internal static class GramPass
{
    private const int ChunkColumns = 4096;

    public static void Run(in Pass pass)
    {
        if (pass.Piece.Field == Field.Real)
            Run<double>(pass);
        else
            Run<Complex>(pass);
    }

    private static void Run<T>(in Pass pass)
        where T : unmanaged, INumberBase<T>
    {
        Round round = pass.Round;
        int rank = (int)round.Operand.Length;
        Span<int> rows = pass.Workspace.Entries.Take<int>(rank).Span();
        for (int i = 0; i < rank; i++)
            rows[i] = (int)round.Operand[i];
        MatrixView<T> z = round.Broadcast is null ? default : new(round.Broadcast.Values.Cast<T>(), rank, rank, rank);
        if (pass.Piece is SparseData sparse && round.Broadcast is null)
        {
            Square<T>(pass, sparse, rows);
            return;
        }

        for (long chunk = pass.Start; chunk < pass.End; chunk += ChunkColumns)
        {
            pass.Cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(ChunkColumns, pass.End - chunk);
            DenseView a = pass.Piece.Read(Axis.Columns, chunk, count).ToDense();
            ReadOnlySpan<double> factors = round.Scaling.Mode == ScalingMode.None ? [] : pass.ColumnFactors(chunk, count).Span();
            if (round.Kind == RoundKind.Gram)
            {
                DenseGram.Add(a, rows, z, factors, new MatrixView<T>(pass.Partial.Cast<T>(), rank, rank, rank));
                continue;
            }

            LongArray<double> scores = pass.Workspace.Vectors.Take<double>(count);
            DenseGram.ColumnNorms(a, rows, z, factors, scores.Span());
            DenseView.RowMajor(scores, Field.Real, 1, count).CopyTo(pass.Block.Output!.Value.SliceColumns(pass.Offset + chunk, count));
        }
    }

    private static void Square<T>(in Pass pass, SparseData sparse, ReadOnlySpan<int> rows)
        where T : unmanaged, INumberBase<T>
    {
        Span<int> places = pass.Workspace.Vectors.Take<int>(sparse.Width).Span();
        places.Fill(-1);
        for (int i = 0; i < rows.Length; i++)
            places[rows[i]] = i;
        MatrixView<T> h = new(pass.Partial.Cast<T>(), rows.Length, rows.Length, rows.Length);
        for (long chunk = pass.Start; chunk < pass.End; chunk += ChunkColumns)
        {
            pass.Cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(ChunkColumns, pass.End - chunk);
            SparseSquare.Add(SparseTiles.Columns(sparse, chunk, count), places, pass.Round.Scaling.Mode == ScalingMode.None ? [] : pass.ColumnFactors(chunk, count).Span(), h);
        }

        // Only the upper triangle counts.
        for (int j = 0; j < h.Columns; j++)
        {
            Span<T> column = h.Column(j);
            for (int i = j + 1; i < column.Length; i++)
                (h[j, i], column[i]) = (h[j, i] + Scalar.Conjugate(column[i]), T.Zero);
        }
    }
}
