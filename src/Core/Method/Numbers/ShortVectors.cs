using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Vectors of the short side in double-double, as real columns.</summary>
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

    public VectorGroup Column(int vector) => new(_values.Slice(vector * _stride), _stride * Count, limbs: 2, width: 1);

    public double Norm(int vector) => Norms.Two(High.Column(vector));

    public void Clear() => _values.Clear();

    public void Add(int vector, ReadOnlySpan<double> addend)
    {
        Span<double> high = High.Column(vector);
        Span<double> low = Low.Column(vector);
        for (int i = 0; i < addend.Length; i++)
            (high[i], low[i]) = new DoubleDouble(high[i], low[i]) + new DoubleDouble(addend[i]);
    }

    /// <summary>Multiplies a vector by 2^exponent.</summary>
    public void ScaleB(int vector, int exponent)
    {
        for (int i = 0; i < Rows; i++)
            this[i, vector] = this[i, vector].ScaleB(exponent);
    }
}
