using System.Globalization;

namespace Plumb.Protocol;

/// <summary>Sizes as people write them: 8GiB, 500MB, 1.5g.</summary>
internal static class ByteSize
{
    private const string Prefixes = "KMGT";
    private const string UnitLetters = "KMGTIBkmgtib";

    // Well inside the range of a long.
    private const double Limit = 1e18;

    /// <summary>KB, MB, GB and TB are powers of 1000; KiB, Ki and K, and their kin, are powers of 1024.</summary>
    public static long Parse(string text)
    {
        string number = text.TrimEnd([.. UnitLetters]);
        string unit = text[number.Length..].ToUpperInvariant();
        double? bytes = ParseNumber(number) * BytesOfUnit(unit);
        if (bytes is >= 1 and < Limit)
            return (long)bytes;
        throw new InvalidInputException($"'{text}' is not a size such as 512MiB or 8GiB");
    }

    public static string Format(double bytes)
    {
        int power = bytes < 1024 ? 0 : Math.Min(Prefixes.Length, (int)Math.Log(bytes, 1024));
        if (power == 0)
            return $"{bytes:0} bytes";
        return $"{bytes / Math.Pow(1024, power):0.#} {Prefixes[power - 1]}iB";
    }

    private static double? ParseNumber(string text) =>
        double.TryParse(text.Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
            ? value
            : null;

    private static double? BytesOfUnit(string unit)
    {
        if (unit is "" or "B")
            return 1;
        int power = Prefixes.IndexOf(unit[0]) + 1;
        if (power == 0)
            return null;
        return unit[1..] switch
        {
            "B" => Math.Pow(1000, power),
            "" or "I" or "IB" => Math.Pow(1024, power),
            _ => null,
        };
    }
}
