using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// A register in which each lane holds two single-precision numbers: two terms of one sum. It is loaded, stored and
/// broadcast like any other, so a kernel for doubles does twice the terms with it.
/// </summary>
internal static class SinglePairs
{
    /// <summary>The distance from 1 to the next single.</summary>
    public const double Epsilon = 1.0 / (1 << 23);

    /// <summary>Each lane of the one, rounded, with that of the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Of(Vector256<double> first, Vector256<double> second) =>
        Vector256.Shuffle(Vector256.Narrow(first, second), Vector256.Create(0, 4, 1, 5, 2, 6, 3, 7)).AsDouble();

    /// <summary>sum += x·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<TLanes>(ref TLanes sum, ref TLanes x, ref TLanes y)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (typeof(TLanes) == typeof(Lanes512))
        {
            Unsafe.As<TLanes, Vector512<double>>(ref sum) = Vector512.FusedMultiplyAdd(
                Unsafe.As<TLanes, Vector512<double>>(ref x).AsSingle(),
                Unsafe.As<TLanes, Vector512<double>>(ref y).AsSingle(),
                Unsafe.As<TLanes, Vector512<double>>(ref sum).AsSingle()).AsDouble();
        }
        else if (typeof(TLanes) == typeof(Lanes256))
        {
            Unsafe.As<TLanes, Vector256<double>>(ref sum) = Vector256.FusedMultiplyAdd(
                Unsafe.As<TLanes, Vector256<double>>(ref x).AsSingle(),
                Unsafe.As<TLanes, Vector256<double>>(ref y).AsSingle(),
                Unsafe.As<TLanes, Vector256<double>>(ref sum).AsSingle()).AsDouble();
        }
        else
        {
            Unsafe.As<TLanes, Vector128<double>>(ref sum) = Vector128.FusedMultiplyAdd(
                Unsafe.As<TLanes, Vector128<double>>(ref x).AsSingle(),
                Unsafe.As<TLanes, Vector128<double>>(ref y).AsSingle(),
                Unsafe.As<TLanes, Vector128<double>>(ref sum).AsSingle()).AsDouble();
        }
    }

    /// <summary>The sum of each pair, as a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Total<TLanes>(TLanes pairs)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes lower, upper;
        if (typeof(TLanes) == typeof(Lanes512))
        {
            Vector512<float> singles = Unsafe.BitCast<TLanes, Vector512<double>>(pairs).AsSingle();
            lower = Unsafe.BitCast<Vector512<double>, TLanes>(Vector512.WidenLower(singles));
            upper = Unsafe.BitCast<Vector512<double>, TLanes>(Vector512.WidenUpper(singles));
        }
        else if (typeof(TLanes) == typeof(Lanes256))
        {
            Vector256<float> singles = Unsafe.BitCast<TLanes, Vector256<double>>(pairs).AsSingle();
            lower = Unsafe.BitCast<Vector256<double>, TLanes>(Vector256.WidenLower(singles));
            upper = Unsafe.BitCast<Vector256<double>, TLanes>(Vector256.WidenUpper(singles));
        }
        else
        {
            Vector128<float> singles = Unsafe.BitCast<TLanes, Vector128<double>>(pairs).AsSingle();
            lower = Unsafe.BitCast<Vector128<double>, TLanes>(Vector128.WidenLower(singles));
            upper = Unsafe.BitCast<Vector128<double>, TLanes>(Vector128.WidenUpper(singles));
        }

        return TLanes.Evens(lower, upper) + TLanes.Odds(lower, upper);
    }
}
