using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Copies a dense shard with its columns in another order, and with constant ones behind them.</summary>
internal static class RearrangedShard
{
    /// <summary>About so many entries are moved at once, which the cache holds.</summary>
    private const int WindowEntries = 1 << 16;

    /// <param name="shard">The matrix, which stays the caller's.</param>
    /// <param name="order">The place in it of each column of the copy; null to keep the order.</param>
    /// <param name="constants">The value of each further column.</param>
    /// <param name="context">Where the copy is stored.</param>
    public static IMatrixSource Copy(IMatrixSource shard, int[]? order, List<double> constants, ReadContext context)
    {
        (long rows, long own, Field field) = (shard.Shape.Rows, shard.Shape.Columns, shard.Shape.Field);
        long columns = own + constants.Count;
        long rowsAtOnce = Math.Clamp(WindowEntries / columns, 1, rows);
        LongArray<double> buffer = LongArray.Allocate<double>(rowsAtOnce * columns * (int)field);
        DenseView byRow = DenseView.RowMajor(buffer, field, rowsAtOnce, columns);
        for (long i = 0; i < rowsAtOnce; i++)
        {
            foreach ((int j, double constant) in constants.Index())
                buffer[byRow.Offset(i, own + j)] = constant;
        }

        return context.Stores.Create(rows * columns * (int)field * sizeof(double)).DisposeOnFailure(store =>
        {
            foreach ((_, MatrixData lines) in MatrixWindows.Along(shard, Axis.Rows, rowsAtOnce, context.Cancellation))
            {
                DenseView window = lines.ToDense().Transposed;
                DenseView target = byRow.SliceRows(0, window.Rows);
                for (long j = 0; j < own; j++)
                    window.SliceColumns(order?[j] ?? j, 1).CopyTo(target.SliceColumns(j, 1));
                store.Append<double>(buffer.Span(0, (int)(window.Rows * columns * (int)field)));
            }

            GC.KeepAlive(buffer.Owner);
            return StoredDense.From(store, MatrixShape.Dense(rows, columns, field, flat: false), Axis.Rows, context);
        });
    }
}
