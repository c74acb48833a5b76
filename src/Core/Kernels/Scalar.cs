using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// What differs between the two number types, <see cref="double"/> and <see cref="Complex"/>.
/// Each test of the type folds away when compiled.
/// </summary>
internal static class Scalar
{
    /// <summary>ε, the distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The precision of a double.</summary>
    public const int Bits = 53;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsComplex<T>() => typeof(T) == typeof(Complex);

    /// <summary>Doubles in one number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Components<T>() => typeof(T) == typeof(Complex) ? 2 : 1;

    /// <summary>The imaginary part is ignored for a real type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T From<T>(double real, double imaginary = 0)
        where T : unmanaged =>
        typeof(T) == typeof(Complex)
            ? Unsafe.BitCast<Complex, T>(new(real, imaginary))
            : Unsafe.BitCast<double, T>(real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Real<T>(T x)
        where T : unmanaged =>
        typeof(T) == typeof(Complex) ? Unsafe.BitCast<T, Complex>(x).Real : Unsafe.BitCast<T, double>(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Imaginary<T>(T x)
        where T : unmanaged => typeof(T) == typeof(Complex) ? Unsafe.BitCast<T, Complex>(x).Imaginary : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Conjugate<T>(T x)
        where T : unmanaged => From<T>(Real(x), -Imaginary(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Scale<T>(T x, double multiplier)
        where T : unmanaged => From<T>(Real(x) * multiplier, Imaginary(x) * multiplier);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Abs<T>(T x)
        where T : unmanaged => IsComplex<T>() ? double.Hypot(Real(x), Imaginary(x)) : Math.Abs(Real(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AbsSquared<T>(T x)
        where T : unmanaged =>
        IsComplex<T>() ? (Real(x) * Real(x)) + (Imaginary(x) * Imaginary(x)) : Real(x) * Real(x);
}
