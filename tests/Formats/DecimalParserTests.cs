using System.Globalization;
using System.Numerics;
using System.Text;
using CsCheck;

namespace Plumb.Formats.Tests;

public sealed class DecimalParserTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    [Theory]
    [InlineData("0")]
    [InlineData("-0.0")]
    [InlineData("+.5")]
    [InlineData("12.")]
    [InlineData("1e23")]
    [InlineData("9007199254740993")]
    [InlineData("9007199254740992.9999")]
    [InlineData("9999999999999999999")]
    [InlineData("18446744073709551617")]
    [InlineData("0.00000000000000000000000012345678901234567")]
    [InlineData("1.00000000000000011102230246251565404236316680908203126")]
    [InlineData("2.2250738585072011e-308")]
    [InlineData("4.9e-324")]
    [InlineData("1.7976931348623157e308")]
    [InlineData("1e309")]
    [InlineData("1e-99999999999")]
    [InlineData("9999999999999999999e270")]
    [InlineData("1e-270")]
    public void Hard_numbers_get_the_bits_of_the_runtimes_parser(string text) => Assert.True(Agrees(text));

    [Fact]
    public void Any_digits_with_any_exponent_get_the_same_bits() =>
        Gen.Select(Gen.String[Gen.Char['0', '9'], 1, 22], Gen.Int[0, 22], Gen.Int[-330, 330])
            .Select((digits, point, exponent) => $"{digits.Insert(Math.Min(point, digits.Length), ".")}e{exponent}")
            .Sample(Agrees, seed: Seed, iter: 100_000, threads: 1);

    [Fact]
    public void Numbers_beside_a_tie_between_two_doubles_get_the_same_bits()
    {
        Random random = new(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            // An odd 54-bit integer times a power of two lies halfway between neighbours.
            int power = random.Next(2) == 0 ? random.Next(-5, 10) : random.Next(-800, 800);
            BigInteger odd = (1L << 53) | random.NextInt64(1L << 53) | 1;
            BigInteger tie = power >= 0 ? odd << power : odd * BigInteger.Pow(5, -power);
            string digits = tie.ToString(CultureInfo.InvariantCulture);

            // Its first 19 digits are as close as the fast path gets.
            int kept = Math.Min(19, digits.Length);
            BigInteger near = BigInteger.Parse(digits[..kept], CultureInfo.InvariantCulture) + random.Next(2);
            string text = $"{near}e{Math.Min(power, 0) + digits.Length - kept}";
            Assert.True(Agrees(text), text);
        }
    }

    [Theory]
    [InlineData("1.5D+02 ", '.', 7, 150)]
    [InlineData("1,25;3", ',', 4, 1.25)]
    [InlineData("12e+x", '.', 2, 12)]
    [InlineData("0.123:4567890", '.', 5, 0.123)]
    [InlineData("0.123/4567890", '.', 5, 0.123)]
    [InlineData("0.123é4567890", '.', 5, 0.123)]
    [InlineData("-.e5", '.', -1, 0)]
    public void It_stops_where_the_number_does(string text, char mark, int end, double value)
    {
        Assert.Equal(end, DecimalParser.Parse(Encoding.UTF8.GetBytes(text), 0, (byte)mark, out double parsed));
        Assert.Equal(value, parsed);
    }

    /// <summary>With and without text behind it, which decides whether digits are taken eight at a time.</summary>
    private static bool Agrees(string text) => AgreesBefore(text, "") && AgreesBefore(text, ",12345678");

    private static bool AgreesBefore(string number, string rest)
    {
        double expected = double.Parse(number, CultureInfo.InvariantCulture);
        int end = DecimalParser.Parse(Encoding.ASCII.GetBytes(number + rest), 0, (byte)'.', out double value);
        bool sameBits = BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(expected);
        return end == number.Length && sameBits;
    }
}
