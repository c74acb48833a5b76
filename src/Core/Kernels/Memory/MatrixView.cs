using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// A column-major matrix in memory that never moves; what the dense kernels work on.
/// A kernel that takes <see cref="Pointer"/> calls <see cref="KeepAlive"/> when it is done.
/// </summary>
internal readonly unsafe struct MatrixView<T>
    where T : unmanaged
{
    private readonly LongArray<T> _values;

    public MatrixView(LongArray<T> values, int rows, int columns, long stride)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows | columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, rows);
        _values = values.Slice(0, rows == 0 || columns == 0 ? 0 : ((columns - 1) * stride) + rows);
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Entries from the start of one column to the start of the next.</summary>
    public long Stride { get; }

    public T* Pointer => _values.Pointer;

    /// <summary>Everything from the first entry to the last, gaps included.</summary>
    public LongArray<T> Values => _values;

    public ref T this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows);
            return ref _values[(column * Stride) + row];
        }
    }

    public Span<T> Column(int column) => Rows == 0 ? [] : _values.Span(column * Stride, Rows);

    /// <summary>A submatrix in the same memory.</summary>
    public MatrixView<T> Block(int row, int column, int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row | column);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(row + rows, Rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(column + columns, Columns);
        long start = rows == 0 || columns == 0 ? 0 : (column * Stride) + row;
        return new(_values.Slice(start, _values.Length - start), rows, columns, Stride);
    }

    public void Clear()
    {
        for (int j = 0; j < Columns; j++)
            Column(j).Clear();
    }

    public void CopyTo(MatrixView<T> target)
    {
        for (int j = 0; j < Columns; j++)
            Column(j).CopyTo(target.Column(j));
    }

    public MatrixView<T> Clone()
    {
        MatrixView<T> copy = MatrixView.Allocate<T>(Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    public void KeepAlive() => GC.KeepAlive(_values.Owner);
}

internal static class MatrixView
{
    /// <summary>A matrix of zeros, with no gap between its columns.</summary>
    public static MatrixView<T> Allocate<T>(int rows, int columns)
        where T : unmanaged => new(LongArray.Allocate<T>((long)rows * columns), rows, columns, rows);
}
