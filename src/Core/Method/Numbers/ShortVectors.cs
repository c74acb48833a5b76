using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Vectors of the short side in double-double, as real columns.</summary>
internal sealed class ShortVectors
{
    private readonly LongArray<double> _values;
    private readonly long _stride;

    public ShortVectors(int rows, int count, Temporaries? into = null)
    {
        _stride = VectorGroup.Pad(rows);
        long length = 2 * _stride * count;
        _values = into?.Allocate<double>(length) ?? LongArray.Allocate<double>(length);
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

    /// <summary>y += M·x, for the matrix M of these vectors.</summary>
    public void AddProduct(VectorGroup x, VectorGroup y)
    {
        using ScratchBuffer scratch = new();
        DenseProducts.Multiply(High, x, y, scratch, default);
        DenseProducts.Multiply(Low, x, y, scratch, default);
    }

    /// <summary>y += Mᵀ·x.</summary>
    public void AddTransposedProduct(VectorGroup x, VectorGroup y)
    {
        using ScratchBuffer scratch = new();
        DenseProducts.MultiplyTransposed(High, x, y, scratch, default);
        DenseProducts.MultiplyTransposed(Low, x, y, scratch, default);
    }

    /// <summary>A copy whose real combinations are these vectors' own: each complex one, and then i times it.</summary>
    public ShortVectors AsRealBasis(int components, Temporaries? into = null)
    {
        ShortVectors basis = new(Rows, Count * components, into);
        for (int v = 0; v < Count; v++)
        {
            High.Column(v).CopyTo(basis.High.Column(v * components));
            Low.Column(v).CopyTo(basis.Low.Column(v * components));
            if (components == 1)
                continue;
            for (int i = 0; i < Rows; i += 2)
            {
                basis[i, (2 * v) + 1] = -this[i + 1, v];
                basis[i + 1, (2 * v) + 1] = this[i, v];
            }
        }

        return basis;
    }

    /// <summary>Multiplies a vector by 2^exponent.</summary>
    public void ScaleB(int vector, int exponent)
    {
        for (int i = 0; i < Rows; i++)
            this[i, vector] = this[i, vector].ScaleB(exponent);
    }
}
