using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>Three limbs: the error is about ε³ times the terms. Only the lowest limb is ever rounded.</summary>
internal unsafe struct TripleSum<TLanes> : ISum<TripleSum<TLanes>, TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public TLanes High;
    public TLanes Middle;
    public TLanes Low;

    public static int Limbs => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TripleSum<TLanes> Load(double* source, long limbStride) => new()
    {
        High = TLanes.Load(source),
        Middle = TLanes.Load(source + limbStride),
        Low = TLanes.Load(source + (2 * limbStride)),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TripleSum<TLanes> LoadEveryOther(double* source, long limbStride, bool odd) => new()
    {
        High = EveryOther.Load<TLanes>(source, odd),
        Middle = EveryOther.Load<TLanes>(source + limbStride, odd),
        Low = EveryOther.Load<TLanes>(source + (2 * limbStride), odd),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, long limbStride, TripleSum<TLanes> sum)
    {
        TLanes.Store(target, sum.High);
        TLanes.Store(target + limbStride, sum.Middle);
        TLanes.Store(target + (2 * limbStride), sum.Low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TripleSum<TLanes> AddProduct(TripleSum<TLanes> sum, TLanes a, TLanes high, TLanes low)
    {
        TLanes first = a * high;
        TLanes second = a * low;
        TLanes firstError = Exact.ProductError(a, high, first);
        TLanes middle = firstError + second;
        return Add(sum, new()
        {
            High = first,
            Middle = middle,
            Low = Exact.SumError(firstError, second, middle) + Exact.ProductError(a, low, second),
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TripleSum<TLanes> Add(TripleSum<TLanes> x, TripleSum<TLanes> y)
    {
        TLanes high = x.High + y.High;
        TLanes carry = Exact.SumError(x.High, y.High, high);
        TLanes both = x.Middle + y.Middle;
        TLanes middle = both + carry;
        return new()
        {
            High = high,
            Middle = middle,
            Low = x.Low + y.Low + (Exact.SumError(x.Middle, y.Middle, both) + Exact.SumError(both, carry, middle)),
        };
    }
}
