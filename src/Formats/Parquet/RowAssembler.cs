using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Makes whole rows of a row group whose fields lie one after another in a store.</summary>
/// <param name="widths">How many numbers each field gives to a row.</param>
/// <param name="cancellation">Stops it between windows.</param>
internal sealed class RowAssembler(int[] widths, CancellationToken cancellation)
{
    /// <summary>About so many numbers are turned into rows at once, which the cache holds.</summary>
    public const int WindowNumbers = 1 << 16;

    /// <summary>The numbers of a window must fit a span.</summary>
    public const int MostRowNumbers = int.MaxValue / sizeof(double) / LeastWindowRows;

    /// <summary>With fewer rows at once, a wide table would be read a few bytes at a time.</summary>
    private const int LeastWindowRows = 16;

    private readonly long _rowNumbers = widths.Sum();

    public void Append(ByteStore waiting, long rows, ByteStore store)
    {
        long rowsAtOnce = Math.Min(rows, Math.Max(LeastWindowRows, WindowNumbers / _rowNumbers));
        LongArray<double> byField = LongArray.Allocate<double>(rowsAtOnce * _rowNumbers);
        LongArray<double> byRow = LongArray.Allocate<double>(byField.Length);
        for (long top = 0; top < rows; top += rowsAtOnce)
        {
            cancellation.ThrowIfCancellationRequested();
            long height = Math.Min(rowsAtOnce, rows - top);
            long left = 0;
            foreach (int width in widths)
            {
                Span<byte> stretch = byField.Slice(left * height, width * height).Cast<byte>().Span();
                waiting.Read(((left * rows) + (top * width)) * sizeof(double), stretch);
                left += width;
            }

            Interleave(byField, DenseView.RowMajor(byRow, Field.Real, height, _rowNumbers));
            store.Append<double>(byRow.Span(0, (int)(height * _rowNumbers)));
        }

        GC.KeepAlive(byRow.Owner);
    }

    /// <summary>Each field's numbers lie together, row after row.</summary>
    private void Interleave(LongArray<double> byField, DenseView window)
    {
        long height = window.Rows;
        if (_rowNumbers == widths.Length)
        {
            DenseView.ColumnMajor(byField, Field.Real, height, _rowNumbers).CopyTo(window);
            return;
        }

        long left = 0;
        foreach (int width in widths)
        {
            LongArray<double> numbers = byField.Slice(left * height, width * height);
            DenseView.RowMajor(numbers, Field.Real, height, width).CopyTo(window.SliceColumns(left, width));
            left += width;
        }
    }
}
