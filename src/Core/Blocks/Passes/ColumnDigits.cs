using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>The entries of a column times a number and powers of two, without rounding.</summary>
internal sealed class ColumnDigits
{
    private const int Room = DigitSpan.ProductRoom;

    private double[] _digits = [];
    private (int Length, int Exponent)[] _numbers = [];

    public DigitSpan this[int entry]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_digits.AsSpan(entry * Room, _numbers[entry].Length), _numbers[entry].Exponent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Exponent(int entry) => _numbers[entry].Exponent;

    /// <summary>An entry that is not zero, with all the zeros around its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> RoomOf(int entry) => new(_digits, entry * Room, Room);

    /// <summary>Each entry times multiplier·2^power, and times 2 to its row's power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ColumnEntries column, double multiplier, int power, ReadOnlySpan<double> rowPowers)
    {
        if (_numbers.Length < column.Count)
        {
            _numbers = new (int, int)[2 * column.Count];
            _digits = new double[_numbers.Length * Room];
        }

        for (int p = 0; p < column.Count; p++)
        {
            int total = power + (int)rowPowers[column.Row(p)];
            var number = DigitSpan.OfProduct(column.Value(p), multiplier, total, _digits.AsSpan(p * Room, Room));
            _numbers[p] = (number.Padded.Length, number.Exponent);
        }
    }
}
