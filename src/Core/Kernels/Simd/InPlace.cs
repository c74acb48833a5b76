using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// Multiply-adds for the loops in which every instruction counts. Through <see cref="ILanes{TSelf}.Fma"/>, the compiler
/// often adds in another register and copies the result back.
/// </summary>
internal static unsafe class InPlace
{
    /// <summary>sum += x·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<TLanes>(ref TLanes sum, ref TLanes x, ref TLanes y)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (typeof(TLanes) == typeof(Lanes512))
        {
            Unsafe.As<TLanes, Vector512<double>>(ref sum) = Vector512.FusedMultiplyAdd(
                Unsafe.As<TLanes, Vector512<double>>(ref x),
                Unsafe.As<TLanes, Vector512<double>>(ref y),
                Unsafe.As<TLanes, Vector512<double>>(ref sum));
        }
        else if (typeof(TLanes) == typeof(Lanes256))
        {
            Unsafe.As<TLanes, Vector256<double>>(ref sum) = Vector256.FusedMultiplyAdd(
                Unsafe.As<TLanes, Vector256<double>>(ref x),
                Unsafe.As<TLanes, Vector256<double>>(ref y),
                Unsafe.As<TLanes, Vector256<double>>(ref sum));
        }
        else
        {
            sum = TLanes.Fma(x, y, sum);
        }
    }

    /// <summary>sum += x·y for one number y, which the widest instruction broadcasts by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<TLanes>(ref TLanes sum, ref TLanes x, double* y)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (typeof(TLanes) == typeof(Lanes512))
        {
            Unsafe.As<TLanes, Vector512<double>>(ref sum) = Vector512.FusedMultiplyAdd(
                Unsafe.As<TLanes, Vector512<double>>(ref x),
                Vector512.Create(*y),
                Unsafe.As<TLanes, Vector512<double>>(ref sum));
        }
        else
        {
            TLanes spread = TLanes.Broadcast(*y);
            Accumulate(ref sum, ref x, ref spread);
        }
    }
}
