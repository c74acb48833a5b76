using System.Globalization;

namespace Plumb.Protocol;

/// <summary>Sizes as people write them: 8GiB, 500MB, 1.5g.</summary>
internal static class ByteSize
{
    private const string Prefixes = "KMGT";

    /// <summary>KB, MB, GB and TB are powers of 1000; KiB, Ki and K, and their kin, are powers of 1024.</summary>
    public static long Parse(string text)
    {
        string number = text.TrimEnd([.. "KMGTIBkmgtib"]), unit = text[number.Length..].ToUpperInvariant();
        int power = unit is "" or "B" ? 0 : Prefixes.IndexOf(unit[0]) + 1;
        bool known = unit is "" or "B" || (power > 0 && unit[1..] is "" or "I" or "IB" or "B");
        if (known && double.TryParse(number.Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value))
        {
            double bytes = value * Math.Pow(unit is [_, 'B'] ? 1000 : 1024, power);
            if (bytes is >= 1 and < 1e18)
                return (long)bytes;
        }

        throw new InvalidInputException($"'{text}' is not a size such as 512MiB or 8GiB");
    }

    public static string Format(double bytes)
    {
        int power = bytes < 1024 ? 0 : Math.Min(Prefixes.Length, (int)Math.Log(bytes, 1024));
        return power == 0 ? $"{bytes:0} bytes" : $"{bytes / Math.Pow(1024, power):0.#} {Prefixes[power - 1]}iB";
    }
}
