using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>Two limbs, or double-double: the error is about ε² times the terms.</summary>
internal unsafe struct DoubleSum<TLanes> : ISum<DoubleSum<TLanes>, TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public TLanes High;
    public TLanes Low;

    public static int Limbs => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleSum<TLanes> Load(double* source, long limbStride) =>
        new() { High = TLanes.Load(source), Low = TLanes.Load(source + limbStride) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleSum<TLanes> LoadEveryOther(double* source, long limbStride, bool odd) => new()
    {
        High = EveryOther.Load<TLanes>(source, odd),
        Low = EveryOther.Load<TLanes>(source + limbStride, odd),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, long limbStride, DoubleSum<TLanes> sum)
    {
        TLanes.Store(target, sum.High);
        TLanes.Store(target + limbStride, sum.Low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleSum<TLanes> AddProduct(DoubleSum<TLanes> sum, TLanes a, TLanes high, TLanes low)
    {
        // A two-sum whose last step takes the unrounded product, and so gathers the product's error too.
        TLanes total = sum.High + (a * high);
        TLanes given = sum.High - total;
        TLanes error = Exact.Minus(sum.High, total + given) + TLanes.Fma(a, high, given);
        return new() { High = total, Low = sum.Low + TLanes.Fma(a, low, error) };
    }

    /// <summary>The result is normalised: High is the sum, rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleSum<TLanes> Add(DoubleSum<TLanes> x, DoubleSum<TLanes> y)
    {
        TLanes total = x.High + y.High;
        TLanes rest = Exact.SumError(x.High, y.High, total) + (x.Low + y.Low);
        TLanes high = total + rest;
        return new() { High = high, Low = Exact.SumError(total, rest, high) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleSum<TLanes> Scale(DoubleSum<TLanes> x, TLanes multiplier)
    {
        TLanes product = x.High * multiplier;
        return new()
        {
            High = product,
            Low = TLanes.Fma(x.Low, multiplier, Exact.ProductError(x.High, multiplier, product)),
        };
    }
}
