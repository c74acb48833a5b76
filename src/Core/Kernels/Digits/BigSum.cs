using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// A running sum of products, kept to so many digits below its largest term. All arithmetic on
/// <see cref="BigFloat"/> comes down to it. One thread uses it at a time.
/// </summary>
internal sealed class BigSum(int digits)
{
    /// <summary>What <see cref="DigitWindow.ProductsPerCarry"/> allows for.</summary>
    public const int MostDigits = 128;

    /// <summary>Slots above the largest term, which take its carries.</summary>
    private const int Headroom = 3;

    private readonly long[] _window = new long[Headroom + digits + DigitWindow.PartialSlots];
    private readonly double[] _padded = new double[digits + (2 * DigitSpan.Margin)];

    /// <summary>The place of the first slot.</summary>
    private int _top;
    private int _terms;

    /// <summary>The bits that so many digits are sure to hold. A product's first two may be nearly empty.</summary>
    public static int BitsIn(int digits) => (digits - 3) * DigitSpan.Bits;

    public static int DigitsFor(double bits) => (int)Math.Ceiling(bits / DigitSpan.Bits) + 3;

    public void Add(DigitSpan x) => Accumulate(DigitSpan.One, x, negate: false);

    public void Subtract(DigitSpan x) => Accumulate(DigitSpan.One, x, negate: true);

    public void AddProduct(DigitSpan x, DigitSpan y) => Accumulate(x, y, negate: false);

    public void SubtractProduct(DigitSpan x, DigitSpan y) => Accumulate(x, y, negate: true);

    /// <summary>Adds value·2^power.</summary>
    public void Add(double value, int power = 0) =>
        Add(DigitSpan.OfProduct(value, 1, power, stackalloc double[DigitSpan.ProductRoom]));

    /// <summary>
    /// Adds or subtracts a <see cref="DigitWindow"/> whose first slot has the place <paramref name="top"/>.
    /// </summary>
    public void AddWindow(ReadOnlySpan<long> window, int top, bool negate)
    {
        int first = window.IndexOfAnyExcept(0);
        if (first < 0)
            return;
        int at = Reserve(top - first);
        for (int k = first; k < window.Length && at < _window.Length; k++)
            _window[at++] += negate ? -window[k] : window[k];
    }

    /// <summary>The sum so far, as two limbs.</summary>
    public (double High, double Low) Peek()
    {
        DigitSpan value = Normalise();
        (double high, double low) = BigFloat.Round(value.Digits);
        int power = value.Exponent * DigitSpan.Bits;
        return (Math.ScaleB(high, power), Math.ScaleB(low, power));
    }

    /// <summary>Gives the sum, and starts again from zero.</summary>
    public BigFloat Take()
    {
        BigFloat value = new(Normalise());
        Clear();
        return value;
    }

    public void Clear() => _terms = 0;

    /// <summary>x·y. The sum must be clear, and is left so.</summary>
    public BigFloat Multiply(DigitSpan x, DigitSpan y)
    {
        AddProduct(x, y);
        return Take();
    }

    /// <summary>1/√x for a positive x, by Newton's method. The sum must be clear, and is left so.</summary>
    public BigFloat InverseRoot(BigFloat x)
    {
        const int PlainBits = 50;
        BigFloat half = BigFloat.Of(0.5);
        BigFloat y = BigFloat.Of(1 / Math.Sqrt(x.Mantissa), -x.Power / 2);
        for (int bits = PlainBits; bits < digits * DigitSpan.Bits; bits *= 2)
        {
            // y + y·(1 − x·y²)/2.
            BigFloat square = Multiply(y, y);
            Add(DigitSpan.One);
            SubtractProduct(x, square);
            BigFloat step = Multiply(Take(), half);
            Add(y);
            AddProduct(y, step);
            y = Take();
        }

        return y;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accumulate(DigitSpan x, DigitSpan y, bool negate)
    {
        if (x.IsZero || y.IsZero)
            return;
        int at = Reserve(x.Exponent + y.Exponent);
        if (at < _window.Length)
            DigitWindow.AddProduct(_window.AsSpan(at), x.Digits, y.Padded, negate);
    }

    /// <summary>Makes room for one more term, which starts at this place. Returns its slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Reserve(int place)
    {
        if (_terms == 0 || place + Headroom > _top)
            MoveUp(place + Headroom);
        if (++_terms % DigitWindow.ProductsPerCarry == 0)
            DigitWindow.Carry(_window);
        return _top - place;
    }

    private void MoveUp(int top)
    {
        int shift = _terms == 0 ? _window.Length : Math.Min(top - _top, _window.Length);
        if (shift < _window.Length)
            DigitWindow.Carry(_window);
        Array.Copy(_window, 0, _window, shift, _window.Length - shift);
        Array.Clear(_window, 0, shift);
        _top = top;
    }

    /// <summary>The digits from the first that is not zero to the last. They hold until the next call.</summary>
    private DigitSpan Normalise()
    {
        if (_terms == 0)
            return default;
        DigitWindow.Carry(_window);
        int first = _window.AsSpan().IndexOfAnyExcept(0);
        if (first < 0)
            return default;

        ReadOnlySpan<long> kept = _window.AsSpan(first, Math.Min(digits, _window.Length - first));
        int count = kept.LastIndexOfAnyExcept(0) + 1;
        for (int k = 0; k < count; k++)
            _padded[DigitSpan.Margin + k] = kept[k];
        Array.Clear(_padded, DigitSpan.Margin + count, DigitSpan.Margin);
        return new(_padded.AsSpan(0, count + (2 * DigitSpan.Margin)), _top - first);
    }
}
