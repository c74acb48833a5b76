using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>One double as a register, so that the same source serves where nothing can go side by side.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes64(double value) : ILanes<Lanes64>
{
    public readonly double Value = value;

    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator +(Lanes64 x, Lanes64 y) => new(x.Value + y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator -(Lanes64 x, Lanes64 y) => new(x.Value - y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator *(Lanes64 x, Lanes64 y) => new(x.Value * y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator -(Lanes64 x) => new(-x.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Load(double* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, Lanes64 x) => *target = x.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Broadcast(double x) => new(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Fma(Lanes64 x, Lanes64 y, Lanes64 z) =>
        new(Math.FusedMultiplyAdd(x.Value, y.Value, z.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Abs(Lanes64 x) => new(Math.Abs(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Max(Lanes64 x, Lanes64 y) => new(double.MaxNative(x.Value, y.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Lanes64 x) => x.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Mask(int lanes) => default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 LoadMasked(double* source, Lanes64 mask) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Evens(Lanes64 x, Lanes64 y) => x;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Odds(Lanes64 x, Lanes64 y) => y;
}
