namespace Plumb.Kernels;

/// <summary>
/// A floating-point number with any count of digits. It never changes. <see cref="BigSum"/> does its arithmetic, and
/// makes sure that the first digit is not zero. The default is 0.
/// </summary>
internal readonly struct BigFloat
{
    /// <summary>A reference and an exponent: all that a zero takes.</summary>
    public const int OwnBytes = 16;

    private const int ArrayHeaderBytes = 24;

    private readonly double[]? _padded;
    private readonly int _exponent;

    public BigFloat(DigitSpan value)
    {
        _padded = value.IsZero ? null : value.Padded.ToArray();
        _exponent = value.Exponent;
    }

    public bool IsZero => _padded is null;

    public bool IsPositive => !IsZero && Mantissa > 0;

    /// <summary>The binary logarithm of its magnitude, which may be far beyond the range of a double.</summary>
    public double Log2 => IsZero ? double.NegativeInfinity : Math.Log2(Math.Abs(Mantissa)) + Power;

    /// <summary>The value is this times 2^<see cref="Power"/>, to plain precision.</summary>
    public double Mantissa => Round(((DigitSpan)this).Digits).High;

    public int Power => _exponent * DigitSpan.Bits;

    public static implicit operator DigitSpan(BigFloat x) => new(x._padded, x._exponent);

    /// <summary>The memory that a number of so many digits takes.</summary>
    public static int Bytes(int digits) =>
        OwnBytes + ArrayHeaderBytes + ((digits + (2 * DigitSpan.Margin)) * sizeof(double));

    /// <summary>value·2^power.</summary>
    public static BigFloat Of(double value, int power = 0) =>
        new(DigitSpan.OfProduct(value, 1, power, stackalloc double[DigitSpan.ProductRoom]));

    /// <summary>Σ digit[k]·2^(−24·k) as two limbs, from as many digits as those can hold.</summary>
    public static (double High, double Low) Round(ReadOnlySpan<double> digits)
    {
        const int DigitsInTwoLimbs = 6;
        const double NextPlace = 1.0 / (1 << DigitSpan.Bits);
        DoubleSum<Lanes64> sum = default;
        double place = 1;
        foreach (double digit in digits[..Math.Min(digits.Length, DigitsInTwoLimbs)])
        {
            sum = DoubleSum<Lanes64>.Add(sum, new() { High = new(digit * place) });
            place *= NextPlace;
        }

        return (sum.High.Value, sum.Low.Value);
    }

    public (double High, double Low) ToLimbs()
    {
        (double high, double low) = Round(((DigitSpan)this).Digits);
        return (Math.ScaleB(high, Power), Math.ScaleB(low, Power));
    }

    public double ToDouble() => ToLimbs().High;
}
