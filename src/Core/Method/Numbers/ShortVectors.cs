using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Vectors of the short side in double-double. A complex entry takes two rows, so the code that uses them is real.</summary>
internal sealed class ShortVectors
{
    private readonly LongArray<double> _values;
    private readonly long _stride;

    public ShortVectors(int rows, int count)
    {
        _stride = VectorGroup.Pad(rows);
        _values = LongArray.Allocate<double>(2 * _stride * count);
        High = new(_values, rows, count, _stride);
        Low = new(_values.Slice(_stride * count), rows, count, _stride);
    }

    public MatrixView<double> High { get; }

    public MatrixView<double> Low { get; }

    public int Rows => High.Rows;

    public int Count => High.Columns;

    public DoubleDouble this[int row, int vector]
    {
        get => new(High[row, vector], Low[row, vector]);
        set => (High[row, vector], Low[row, vector]) = value;
    }

    public VectorGroup Column(int vector) => new(_values.Slice(vector * _stride), _stride * Count, 2, 1);

    public void Clear() => _values.Clear();

    public void Subtract(int vector, ReadOnlySpan<double> step)
    {
        Span<double> high = High.Column(vector), low = Low.Column(vector);
        for (int i = 0; i < step.Length; i++)
            (high[i], low[i]) = new DoubleDouble(high[i], low[i]) + new DoubleDouble(-step[i]);
    }
}
