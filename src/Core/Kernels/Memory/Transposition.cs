using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>Transposes real numbers in squares of four by four, on AVX.</summary>
/// <remarks>Nothing is checked, and only the entries named are read or written. The two may not overlap.</remarks>
internal static unsafe class Transposition
{
    public const int Side = 4;

    /// <summary>Lines that are read together: few enough that a cache line of each stays cached.</summary>
    private const int Band = 32;

    public static bool CanDo(long lines, long length) => Avx.IsSupported && Math.Min(lines, length) >= Side;

    /// <summary>target[p·targetStep + i] = source[i·sourceStep + p], for so many lines i and places p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(double* source, long sourceStep, double* target, long targetStep, long lines, long length)
    {
        for (long top = 0; top < lines; top += Band)
        {
            long bottom = Math.Min(lines, top + Band);
            for (long place = 0; place < length; place += Side)
            {
                // The last square overlaps the one before it, where a size is no multiple of four.
                long p = Math.Min(place, length - Side);
                double* from = source + p;
                double* to = target + (p * targetStep);
                for (long line = top; line < bottom; line += Side)
                {
                    long i = Math.Min(line, lines - Side);
                    Square(from + (i * sourceStep), sourceStep, to + i, targetStep);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Square(double* from, long fromStep, double* to, long toStep)
    {
        Vector256<double> evenFront = Halves(from, 2 * fromStep);
        Vector256<double> oddFront = Halves(from + fromStep, 2 * fromStep);
        Vector256<double> evenBack = Halves(from + 2, 2 * fromStep);
        Vector256<double> oddBack = Halves(from + fromStep + 2, 2 * fromStep);
        Avx.UnpackLow(evenFront, oddFront).Store(to);
        Avx.UnpackHigh(evenFront, oddFront).Store(to + toStep);
        Avx.UnpackLow(evenBack, oddBack).Store(to + (2 * toStep));
        Avx.UnpackHigh(evenBack, oddBack).Store(to + (3 * toStep));
    }

    /// <summary>Two entries of one line, and two of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Halves(double* low, long gap) =>
        Vector256.Create(Vector128.Load(low), Vector128.Load(low + gap));
}
