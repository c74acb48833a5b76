using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>What a <see cref="BiasedSum{TLanes}"/> asks of its caller, and what it gives.</summary>
internal static class BiasedSum
{
    /// <summary>
    /// The bias over the sum of the terms' magnitudes. From 3 on, no partial sum is more than twice another.
    /// </summary>
    public const double Headroom = 3.125;

    /// <summary>The rounding grows with the terms, so a longer sum is cut into runs of this many.</summary>
    public const int MostTerms = 64;

    /// <summary>
    /// The error of such a run, relative to the product of its two operands' norms. It comes near that only where
    /// values repeat, and the roundings add up.
    /// </summary>
    public const double Rounding = 256 * Scalar.Epsilon * Scalar.Epsilon;
}

/// <summary>
/// Two limbs for five operations a product, where <see cref="DoubleSum{TLanes}"/> takes nine. High starts at a bias
/// that outweighs all the terms, so what each step adds to it is known exactly from one subtraction. The error is
/// about ε² times the bias.
/// </summary>
internal unsafe struct BiasedSum<TLanes> : ISum<BiasedSum<TLanes>, TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public TLanes High;
    public TLanes Low;

    public static int Limbs => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BiasedSum<TLanes> Load(double* source, long limbStride) =>
        new() { High = TLanes.Load(source), Low = TLanes.Load(source + limbStride) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BiasedSum<TLanes> LoadEveryOther(double* source, long limbStride, bool odd) => new()
    {
        High = EveryOther.Load<TLanes>(source, odd),
        Low = EveryOther.Load<TLanes>(source + limbStride, odd),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, long limbStride, BiasedSum<TLanes> sum)
    {
        TLanes.Store(target, sum.High);
        TLanes.Store(target + limbStride, sum.Low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BiasedSum<TLanes> AddProduct(BiasedSum<TLanes> sum, TLanes a, TLanes high, TLanes low)
    {
        TLanes total = TLanes.Fma(a, high, sum.High);
        TLanes lost = TLanes.Fma(a, high, sum.High - total);
        return new() { High = total, Low = sum.Low + TLanes.Fma(a, low, lost) };
    }

    /// <summary>As double-doubles: a bias counts like any other part of a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BiasedSum<TLanes> Add(BiasedSum<TLanes> x, BiasedSum<TLanes> y)
    {
        DoubleSum<TLanes> sum = DoubleSum<TLanes>.Add(
            new() { High = x.High, Low = x.Low },
            new() { High = y.High, Low = y.Low });
        return new() { High = sum.High, Low = sum.Low };
    }

    /// <summary>Adds a·x for an x of one limb, in four operations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(TLanes a, TLanes x)
    {
        TLanes total = TLanes.Fma(a, x, High);
        Low += TLanes.Fma(a, x, High - total);
        High = total;
    }
}
