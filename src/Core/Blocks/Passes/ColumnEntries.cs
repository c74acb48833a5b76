using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// The nonzero entries of one stored column at a time, by real rows, and the column's scale or weight.
/// </summary>
internal sealed class ColumnEntries(Pass pass)
{
    /// <summary>Columns between two looks at the cancellation.</summary>
    private const int CheckInterval = 64;

    private readonly int _components = (int)pass.Matrix.Field;
    private readonly List<int> _rows = [];
    private readonly List<double> _values = [];

    public int Count => _rows.Count;

    public ReadOnlySpan<int> RealRows => CollectionsMarshal.AsSpan(_rows);

    /// <summary>As the job gave it, without its power of two; 1 if there is none.</summary>
    public double Scaling { get; private set; }

    /// <summary>The scale, or the weight's root, as the job uses it.</summary>
    public double JobMultiplier
    {
        get
        {
            if (pass.Scaling.Mode == ScalingMode.Weights)
                return Math.ScaleB(Math.Sqrt(Scaling), pass.Scaling.Exponent / 2);
            return Math.ScaleB(Math.Abs(Scaling), pass.Scaling.Exponent);
        }
    }

    public int RealRow(int entry) => _rows[entry];

    public int Row(int entry) => _rows[entry] >> (_components - 1);

    public double Value(int entry) => _values[entry];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(long column)
    {
        if (column % CheckInterval == 0)
            pass.Cancellation.ThrowIfCancellationRequested();
        _rows.Clear();
        _values.Clear();
        Scaling = pass.Scaling.IsPresent ? pass.Slice(pass.Block.Scaling, column, 1).Values[0] : 1;
        if (pass.Matrix is SparseData sparse)
        {
            for (long p = sparse.Starts[column]; p < sparse.Starts[column + 1]; p++)
                Add(sparse.Indices[p], sparse.Values, p * _components);
            return;
        }

        DenseView view = ((DenseData)pass.Matrix).View;
        for (int row = 0; row < view.Rows; row++)
            Add(row, view.Values, view.Offset(row, column));
    }

    /// <summary>
    /// Replaces each entry by a random share of it, of either sign and from ½ to 1: what its rounding might be, over ε.
    /// Equal magnitudes were rounded alike, and an entry with few bits, such as a whole number, not at all.
    /// </summary>
    public void ReplaceByRounding(int sample)
    {
        const ulong LastBits = (1 << 20) - 1;
        var random = PositionalRandom.Stream(0, sample);
        for (int p = 0; p < Count; p++)
        {
            ulong bits = BitConverter.DoubleToUInt64Bits(Math.Abs(_values[p]));
            double uniform = random.Uniform((long)bits);
            _values[p] *= (bits & LastBits) == 0 ? 0 : (uniform + Math.CopySign(1, uniform)) / 2;
        }
    }

    /// <summary>The column's norm once each row has its multiplier, without overflow or underflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Norm(ReadOnlySpan<double> rowMultipliers)
    {
        double largest = 0;
        for (int p = 0; p < Count; p++)
            largest = Math.Max(largest, Math.Abs(Value(p)) * rowMultipliers[Row(p)]);
        if (largest == 0)
            return 0;

        double squares = 0;
        for (int p = 0; p < Count; p++)
        {
            double share = Value(p) * rowMultipliers[Row(p)] / largest;
            squares += share * share;
        }

        return largest * Math.Sqrt(squares);
    }

    /// <summary>The power of two that brings that norm to between 1 and 2.</summary>
    public int BalancingPower(ReadOnlySpan<double> rowMultipliers)
    {
        double norm = Norm(rowMultipliers);
        return norm == 0 ? 0 : -Math.ILogB(norm);
    }

    /// <summary>Of the entries that are not zero once each row has its multiplier.</summary>
    public double GeometricMean(ReadOnlySpan<double> rowMultipliers)
    {
        double logarithms = 0;
        int count = 0;
        for (int p = 0; p < Count; p++)
        {
            double size = Math.Abs(Value(p)) * rowMultipliers[Row(p)];
            if (size == 0)
                continue;
            logarithms += Math.Log2(size);
            count++;
        }

        return double.Exp2(logarithms / Math.Max(1, count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int row, LongArray<double> values, long at)
    {
        for (int component = 0; component < _components; component++)
        {
            double value = values[at + component];
            if (value == 0)
                continue;
            _rows.Add((row * _components) + component);
            _values.Add(value);
        }
    }
}
