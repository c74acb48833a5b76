using System.Globalization;
using System.Numerics;
using Parquet.Data;

namespace Plumb.Formats;

/// <summary>
/// Converts a Parquet column of any known type. Its values come packed, and the definition levels, if there are any,
/// say which rows have one.
/// </summary>
internal static class ParquetValues
{
    public static bool TryNumbers(RawColumnData raw, ReadOnlySpan<int> levels, Span<double> target)
    {
        switch (raw)
        {
            case RawColumnData<double> data: Spread(data.Values, levels, target); break;
            case RawColumnData<float> data: Spread(data.Values, levels, target); break;
            case RawColumnData<decimal> data: Spread(data.Values, levels, target, FromDecimal, double.NaN); break;
            case RawColumnData<long> data: Spread(data.Values, levels, target); break;
            case RawColumnData<ulong> data: Spread(data.Values, levels, target); break;
            case RawColumnData<int> data: Spread(data.Values, levels, target); break;
            case RawColumnData<uint> data: Spread(data.Values, levels, target); break;
            case RawColumnData<short> data: Spread(data.Values, levels, target); break;
            case RawColumnData<ushort> data: Spread(data.Values, levels, target); break;
            case RawColumnData<sbyte> data: Spread(data.Values, levels, target); break;
            case RawColumnData<byte> data: Spread(data.Values, levels, target); break;
            case RawColumnData<bool> data: Spread(data.Values, levels, target, FromBoolean, double.NaN); break;
            default: return false;
        }

        return true;
    }

    public static bool TryCodes(RawColumnData raw, ReadOnlySpan<int> levels, Span<int> target, Func<string, int> intern)
    {
        const int Missing = CategoricalColumn.Missing;
        switch (raw)
        {
            case RawColumnData<ReadOnlyMemory<char>> data:
                Spread(data.Values, levels, target, text => intern(Labels.Clean(text.ToString())), Missing);
                return true;
            case RawColumnData<DateTime> data:
                Spread(data.Values, levels, target, time => intern(Spell(time)), Missing);
                return true;
            case RawColumnData<Guid> data:
                Spread(data.Values, levels, target, id => intern(id.ToString()), Missing);
                return true;
            default:
                return false;
        }
    }

    /// <summary>Goes by way of text, since a cast is not always correctly rounded.</summary>
    private static double FromDecimal(decimal number) =>
        double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static double FromBoolean(bool truth) => truth ? 1 : 0;

    private static string Spell(DateTime time) =>
        time.ToString(time == time.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    private static void Spread<T>(ReadOnlySpan<T> packed, ReadOnlySpan<int> levels, Span<double> target)
        where T : INumberBase<T> => Spread(packed, levels, target, double.CreateTruncating, double.NaN);

    private static void Spread<T, TResult>(
        ReadOnlySpan<T> packed,
        ReadOnlySpan<int> levels,
        Span<TResult> target,
        Func<T, TResult> convert,
        TResult missing)
    {
        int next = 0;
        for (int row = 0; row < target.Length; row++)
        {
            bool hasValue = levels.IsEmpty || levels[row] != 0;
            target[row] = hasValue ? convert(packed[next++]) : missing;
        }
    }
}
