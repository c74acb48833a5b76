using System.Globalization;
using ParquetSharp;

namespace Plumb.Formats;

/// <summary>Spells dates and times as in ISO 8601. A time counts units of 10^−scale seconds.</summary>
internal static class ParquetTimes
{
    private const int SecondsInDay = 86_400;
    private const int NanosecondScale = 9;

    /// <summary>The calendar repeats after 400 years, which brings any day within the range of DateOnly.</summary>
    private const int DaysIn400Years = 146_097;

    private const int JulianDayOf1970 = 2_440_588;

    /// <summary>The days count from the start of 1970.</summary>
    public static string Date(long days)
    {
        (long cycles, long daysInCycle) = FloorDivide(days, DaysIn400Years);
        DateOnly date = new DateOnly(1970, 1, 1).AddDays((int)daysInCycle);
        long year = date.Year + (400 * cycles);
        return string.Create(CultureInfo.InvariantCulture, $"{year:D4}-{date.Month:D2}-{date.Day:D2}");
    }

    /// <summary>Midnight is spelled as its date alone.</summary>
    public static string Timestamp(long units, int scale) => Timestamp(days: 0, units, scale);

    /// <summary>The older form has 64 bits of nanoseconds, and then a Julian day.</summary>
    public static string Timestamp(Int96 stored)
    {
        long nanoseconds = ((long)stored.B << 32) | (uint)stored.A;
        return Timestamp((long)stored.C - JulianDayOf1970, nanoseconds, NanosecondScale);
    }

    private static string Timestamp(long days, long units, int scale)
    {
        (long moreDays, long unitsInDay) = FloorDivide(units, SecondsInDay * UnitsInSecond(scale));
        string date = Date(days + moreDays);
        return unitsInDay == 0 ? date : $"{date} {TimeOfDay(unitsInDay, scale)}";
    }

    private static string TimeOfDay(long units, int scale)
    {
        (long seconds, long fraction) = FloorDivide(units, UnitsInSecond(scale));
        string clock = string.Create(
            CultureInfo.InvariantCulture, $"{seconds / 3600:D2}:{seconds / 60 % 60:D2}:{seconds % 60:D2}");
        if (fraction == 0)
            return clock;
        return $"{clock}.{fraction.ToString($"D{scale}", CultureInfo.InvariantCulture).TrimEnd('0')}";
    }

    private static long UnitsInSecond(int scale) => (long)Math.Pow(10, scale);

    private static (long Quotient, long Remainder) FloorDivide(long dividend, long divisor)
    {
        (long quotient, long remainder) = Math.DivRem(dividend, divisor);
        return remainder < 0 ? (quotient - 1, remainder + divisor) : (quotient, remainder);
    }
}
