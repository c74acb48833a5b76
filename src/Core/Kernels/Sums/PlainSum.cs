using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>One limb: the error is about ε times the terms.</summary>
internal unsafe struct PlainSum<TLanes> : ISum<PlainSum<TLanes>, TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public TLanes Value;

    public static int Limbs => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PlainSum<TLanes> Load(double* source, long limbStride) => new() { Value = TLanes.Load(source) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PlainSum<TLanes> LoadEveryOther(double* source, long limbStride, bool odd) => new()
    {
        Value = EveryOther.Load<TLanes>(source, odd),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, long limbStride, PlainSum<TLanes> sum) => TLanes.Store(target, sum.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PlainSum<TLanes> AddProduct(PlainSum<TLanes> sum, TLanes a, TLanes high, TLanes low) =>
        new() { Value = TLanes.Fma(a, high, sum.Value) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PlainSum<TLanes> Add(PlainSum<TLanes> x, PlainSum<TLanes> y) => new() { Value = x.Value + y.Value };
}
