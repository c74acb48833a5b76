using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// A sum in fixed point: a run of 64-bit slots, one for each place of a <see cref="DigitSpan"/>, the highest first.
/// Whole numbers add exactly, so the sum does not depend on the order of its terms. What falls below it is dropped.
/// </summary>
internal static class DigitWindow
{
    /// <summary>The last slots get only some of their terms, since whole registers are added or none.</summary>
    public const int PartialSlots = Lanes - 1;

    /// <summary>So many products of up to 128 digits each cannot overflow a slot between two carries.</summary>
    public const int ProductsPerCarry = 1000;

    /// <summary>The same for numbers from <see cref="DigitSpan.OfProduct"/>.</summary>
    public const int ShortProductsPerCarry = 8192;

    private const int Lanes = 4;

    /// <summary>Their products add up to less than 2⁵¹.</summary>
    private const int DigitsAtOnce = 16;

    /// <summary>1.5·2⁵². Added to a whole number below 2⁵¹, it leaves that number in the double's last bits.</summary>
    private const double Shifter = 6755399441055744;

    /// <summary>Adds x·y, or subtracts it. The product of the first digits goes to the window's first slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(Span<long> window, ReadOnlySpan<double> x, ReadOnlySpan<double> paddedY, bool negate)
    {
        int yCount = paddedY.Length - (2 * DigitSpan.Margin);
        int end = Math.Min(x.Length + yCount - 1, window.Length - PartialSlots);
        ref double y = ref MemoryMarshal.GetReference(paddedY);
        ref long slots = ref MemoryMarshal.GetReference(window);
        Vector256<double> shifter = Vector256.Create(Shifter);
        for (int slot = 0; slot < end; slot += Lanes)
        {
            // Digit p of x meets the digits of y from slot − p on, of which one at least must exist.
            int first = Math.Max(0, slot - yCount + 1);
            int last = Math.Min(x.Length, slot + Lanes);
            Vector256<long> total = default;
            for (; first < last; first += DigitsAtOnce)
            {
                Vector256<double> sum = shifter;
                for (int p = first; p < Math.Min(last, first + DigitsAtOnce); p++)
                    sum += Vector256.LoadUnsafe(ref y, (nuint)(DigitSpan.Margin + slot - p)) * x[p];
                total += sum.AsInt64() - shifter.AsInt64();
            }

            Vector256<long> before = Vector256.LoadUnsafe(ref slots, (nuint)slot);
            (negate ? before - total : before + total).StoreUnsafe(ref slots, (nuint)slot);
        }
    }

    /// <summary>
    /// The same, unrolled, for two rooms that <see cref="DigitSpan.OfProduct"/> has filled. Most of the time in
    /// multiprecision is spent here.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddShortProduct(Span<long> window, ReadOnlySpan<double> xRoom, ReadOnlySpan<double> yRoom)
    {
        if (window.Length < 3 * Lanes)
        {
            AddProduct(window, xRoom[DigitSpan.Margin..^DigitSpan.Margin], yRoom, negate: false);
            return;
        }

        ReadOnlySpan<double> x = xRoom.Slice(DigitSpan.Margin, 6);
        ref double y = ref MemoryMarshal.GetReference(yRoom[..DigitSpan.ProductRoom]);
        Vector256<double> high = (At(ref y, 0) * x[0]) + (At(ref y, -1) * x[1]);
        high += (At(ref y, -2) * x[2]) + (At(ref y, -3) * x[3]);
        Vector256<double> middle = (At(ref y, 4) * x[0]) + (At(ref y, 3) * x[1]);
        middle += (At(ref y, 2) * x[2]) + (At(ref y, 1) * x[3]);
        middle += (At(ref y, 0) * x[4]) + (At(ref y, -1) * x[5]);
        Vector256<double> low = (At(ref y, 5) * x[3]) + (At(ref y, 4) * x[4]) + (At(ref y, 3) * x[5]);

        ref long slots = ref MemoryMarshal.GetReference(window);
        AddWhole(high, ref slots, 0);
        AddWhole(middle, ref slots, Lanes);
        AddWhole(low, ref slots, 2 * Lanes);
    }

    /// <summary>Brings every slot but the first back to one digit. Equal sums then have equal slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Carry(Span<long> window)
    {
        const long Half = 1L << (DigitSpan.Bits - 1);
        long carry = 0;
        for (int slot = window.Length - 1; slot > 0; slot--)
        {
            long value = window[slot] + carry;
            carry = (value + Half) >> DigitSpan.Bits;
            window[slot] = value - (carry << DigitSpan.Bits);
        }

        window[0] += carry;
    }

    /// <summary>The same for windows of one length that lie one after another.</summary>
    public static void CarryAll(LongArray<long> windows, int length)
    {
        for (long start = 0; start < windows.Length; start += length)
            Carry(windows.Span(start, length));
    }

    /// <summary>total += addend, for such windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddAll(LongArray<long> total, LongArray<long> addend, int length)
    {
        for (long i = 0; i < total.Length; i++)
            total[i] += addend[i];
        CarryAll(total, length);
    }

    /// <summary>Four digits of a padded number, from this one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> At(ref double padded, int digit) =>
        Vector256.LoadUnsafe(ref padded, (nuint)(DigitSpan.Margin + digit));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWhole(Vector256<double> numbers, ref long slots, nuint first)
    {
        Vector256<double> shifter = Vector256.Create(Shifter);
        Vector256<long> whole = (numbers + shifter).AsInt64() - shifter.AsInt64();
        (Vector256.LoadUnsafe(ref slots, first) + whole).StoreUnsafe(ref slots, first);
    }
}
