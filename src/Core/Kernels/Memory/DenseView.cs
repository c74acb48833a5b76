using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// Dense entries in either order and either field. Strides count numbers, not doubles, and one of them is 1.
/// </summary>
internal readonly struct DenseView
{
    public DenseView(LongArray<double> values, Field field, long rows, long columns, long rowStride, long columnStride)
    {
        bool isEmpty = rows == 0 || columns == 0;
        long extent = isEmpty ? 0 : checked(((rows - 1) * rowStride) + ((columns - 1) * columnStride) + 1);
        Values = values.Slice(0, extent * (int)field);
        Field = field;
        Rows = rows;
        Columns = columns;
        RowStride = rowStride;
        ColumnStride = columnStride;
    }

    public LongArray<double> Values { get; }

    public Field Field { get; }

    public long Rows { get; }

    public long Columns { get; }

    public long RowStride { get; }

    public long ColumnStride { get; }

    public DenseView Transposed => new(Values, Field, Columns, Rows, ColumnStride, RowStride);

    /// <summary>One entry, slowly. A real matrix keeps the real part alone.</summary>
    public Complex this[long row, long column]
    {
        get
        {
            long at = Offset(row, column);
            return new(Values[at], Field == Field.Complex ? Values[at + 1] : 0);
        }

        set
        {
            long at = Offset(row, column);
            Values[at] = value.Real;
            if (Field == Field.Complex)
                Values[at + 1] = value.Imaginary;
        }
    }

    public static DenseView ColumnMajor(LongArray<double> values, Field field, long rows, long columns) =>
        new(values, field, rows, columns, rowStride: 1, columnStride: rows);

    public static DenseView RowMajor(LongArray<double> values, Field field, long rows, long columns) =>
        new(values, field, rows, columns, rowStride: columns, columnStride: 1);

    /// <summary>Zeros, column-major.</summary>
    public static DenseView Allocate(Field field, long rows, long columns) =>
        ColumnMajor(LongArray.Allocate<double>(checked(rows * columns * (int)field)), field, rows, columns);

    /// <summary>Where an entry starts in <see cref="Values"/>.</summary>
    public long Offset(long row, long column) => ((row * RowStride) + (column * ColumnStride)) * (int)Field;

    public DenseView SliceColumns(long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Columns);
        long at = Rows == 0 || count == 0 ? 0 : Offset(0, start);
        return new(Values.Slice(at, Values.Length - at), Field, Rows, count, RowStride, ColumnStride);
    }

    public DenseView SliceRows(long start, long count) => Transposed.SliceColumns(start, count).Transposed;

    /// <summary>Copies into a matrix of the same size, in any order; real entries may go into a complex one.</summary>
    public void CopyTo(DenseView target) => DenseCopy.Run(this, target);
}
