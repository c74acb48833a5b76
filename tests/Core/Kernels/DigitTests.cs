using CsCheck;
using Plumb.Kernels;

namespace Plumb.Core.Tests;

/// <summary>Numbers of many digits, against exact arithmetic.</summary>
public class DigitTests
{
    private static readonly Gen<double> Doubles =
        Gen.Select(Gen.Double[-2, 2], Gen.Int[-1060, 1000], (mantissa, power) => Math.ScaleB(mantissa, power));

    private static readonly Gen<(int Digits, int Seed)> Cases = Gen.Select(Gen.Int[4, BigSum.MostDigits], Gen.Int);

    [Fact]
    public void A_product_of_two_doubles_is_exact() => Seeded.Check(Gen.Select(Doubles, Doubles), 1, 2000, pair =>
    {
        var product = DigitSpan.OfProduct(pair.Item1, pair.Item2, -7, new double[DigitSpan.ProductRoom]);
        Assert.Equal((Dyadic)pair.Item1 * pair.Item2 * (1 / 128.0), Exactly(product));
    });

    [Fact]
    public void The_unrolled_product_is_the_general_one() => Seeded.Check(Doubles.Array[4], 4, 2000, numbers =>
    {
        double[][] rooms = [new double[DigitSpan.ProductRoom], new double[DigitSpan.ProductRoom]];
        var x = DigitSpan.OfProduct(numbers[0], numbers[1], 0, rooms[0]);
        var y = DigitSpan.OfProduct(numbers[2], numbers[3], 0, rooms[1]);
        for (int length = 1; length < 16 && !x.IsZero && !y.IsZero; length++)
        {
            (long[] general, long[] unrolled) = (new long[length], new long[length]);
            DigitWindow.AddProduct(general, x.Digits, y.Padded, negate: false);
            DigitWindow.AddShortProduct(unrolled, rooms[0], rooms[1]);
            Assert.Equal(general, unrolled);
        }
    });

    [Fact]
    public void A_long_sum_of_products_keeps_its_bits_below_the_largest() => Seeded.Check(Cases, 2, 20, c =>
    {
        Random random = new(c.Seed);
        BigSum sum = new(c.Digits);
        BigFloat[] numbers = [.. Enumerable.Range(0, 20).Select(_ => Number(random, sum))];
        Dyadic expected = default;
        double largest = double.NegativeInfinity;
        const int Terms = 2 * DigitWindow.ProductsPerCarry;
        for (int term = 0; term < Terms; term++)
        {
            BigFloat[] pair = random.GetItems(numbers, 2);
            sum.SubtractProduct(pair[0], pair[1]);
            expected -= Exactly(pair[0]) * Exactly(pair[1]);
            largest = Math.Max(largest, pair[0].Log2 + pair[1].Log2);
        }

        AssertBelow(Exactly(sum.Take()) - expected, largest + Math.Log2(Terms) - BigSum.BitsIn(c.Digits));
    });

    [Fact]
    public void An_inverse_root_has_all_its_bits() => Seeded.Check(Cases, 3, 50, c =>
    {
        BigSum sum = new(c.Digits);
        BigFloat number = Number(new(c.Seed), sum);
        BigFloat x = sum.Multiply(number, number);

        Dyadic y = Exactly(sum.InverseRoot(x));

        AssertBelow((Exactly(x) * y * y) - 1, 2 - BigSum.BitsIn(c.Digits));
    });

    /// <summary>With every digit in use.</summary>
    private static BigFloat Number(Random random, BigSum sum)
    {
        int power = random.Next(-100, 100);
        for (int limb = 0; limb < BigSum.MostDigits; limb++)
            sum.Add(random.NextDouble() - 0.5, power - (limb * 40));
        return sum.Take();
    }

    private static Dyadic Exactly(DigitSpan x)
    {
        Dyadic sum = default;
        for (int k = 0; k < x.Digits.Length; k++)
            sum += x.Digits[k] * new Dyadic(1, DigitSpan.Bits * (x.Exponent - k));
        return sum;
    }

    private static void AssertBelow(Dyadic error, double log2) =>
        Assert.True(error.IsZero || error.Mantissa.GetBitLength() + error.Exponent <= log2 + 1);
}
