using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>
/// Copies an operand into slivers. A sliver holds <see cref="BlockSizes.Sliver"/> lines, interleaved so that entry p of
/// line i is at p·Sliver + i. Slivers follow one another, and the last is filled up with zeros.
/// </summary>
/// <remarks>
/// Complex numbers use Van Zee's 1m method: x + iy becomes the block [x −y; y x] on the left and the column [x; y] on
/// the right, and the real product of those is the complex product with its parts interleaved.
/// </remarks>
internal static unsafe class Packing
{
    private const int Quad = 4;

    public static void Real(in Operand source, int lines, int depth, double* target)
    {
        int sliver = BlockSizes.Sliver, whole = lines / Quad * Quad;
        if (source.LineStep == 1)
            CopyQuads(source, whole, depth, target, sliver);
        else if (source.DepthStep == 1 && Avx.IsSupported && depth >= Quad)
            TransposeQuads(source, whole, depth, target, sliver);
        else
            whole = 0;
        if (whole < BlockSizes.RoundUp(lines, sliver))
            CopyLines(source, whole, lines, depth, target, sliver);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ComplexLeft(in Operand source, int lines, int depth, double* target)
    {
        int sliver = BlockSizes.Sliver;
        double sign = source.Conjugate ? -1 : 1;
        for (int first = 0; first < lines; first += sliver / 2)
        {
            for (int p = 0; p < depth; p++, target += 2 * sliver)
            {
                double* from = source.At(first, p);
                for (int i = 0; i < sliver; i += 2, from += source.LineStep)
                {
                    (double x, double y) = first + (i / 2) < lines ? (from[0], sign * from[1]) : (0, 0);
                    (target[i], target[i + 1], target[sliver + i], target[sliver + i + 1]) = (x, y, -y, x);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ComplexRight(in Operand source, int lines, int depth, double* target)
    {
        int sliver = BlockSizes.Sliver;
        double sign = source.Conjugate ? -1 : 1;
        for (int first = 0; first < lines; first += sliver)
        {
            for (int p = 0; p < depth; p++, target += 2 * sliver)
            {
                double* from = source.At(first, p);
                for (int i = 0; i < sliver; i++, from += source.LineStep)
                    (target[i], target[sliver + i]) = first + i < lines ? (from[0], sign * from[1]) : (0, 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Line(double* packed, int line, int depth, int sliver) => packed + ((nint)(line & -sliver) * depth) + (line & (sliver - 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyQuads(in Operand source, int lines, int depth, double* target, int sliver)
    {
        // A few columns at a time, each read from top to bottom, is an order that the processor can foresee.
        const int Streams = 8;
        long step = source.DepthStep;
        for (int p = 0; p < depth; p += Streams)
        {
            int count = Math.Min(Streams, depth - p);
            for (int i = 0; i < lines; i += Quad)
            {
                double* from = source.At(i, p), to = Line(target, i, depth, sliver) + (p * sliver);
                for (int q = count; q > 0; q--, from += step, to += sliver)
                    Vector256.Load(from).Store(to);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransposeQuads(in Operand source, int lines, int depth, double* target, nint sliver)
    {
        long step = source.LineStep;
        for (int i = 0; i < lines; i += Quad)
        {
            double* line = source.At(i, 0), packed = Line(target, i, depth, (int)sliver);
            for (nint next = 0; next < depth; next += Quad)
            {
                // The last square overlaps the one before it, where the depth is no multiple of four.
                nint p = Math.Min(next, depth - Quad);
                double* from = line + p, to = packed + (p * sliver);
                Vector256<double> a = Halves(from, 2 * step), b = Halves(from + step, 2 * step);
                Vector256<double> c = Halves(from + 2, 2 * step), d = Halves(from + step + 2, 2 * step);
                Avx.UnpackLow(a, b).Store(to);
                Avx.UnpackHigh(a, b).Store(to + sliver);
                Avx.UnpackLow(c, d).Store(to + (2 * sliver));
                Avx.UnpackHigh(c, d).Store(to + (3 * sliver));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Halves(double* low, long gap) => Vector256.Create(Vector128.Load(low), Vector128.Load(low + gap));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyLines(in Operand source, int first, int lines, int depth, double* target, int sliver)
    {
        double zero = 0;
        for (int i = first; i < lines || (i & (sliver - 1)) != 0; i++)
        {
            double* from = i < lines ? source.At(i, 0) : &zero, to = Line(target, i, depth, sliver);
            long step = i < lines ? source.DepthStep : 0;
            for (int p = depth; p > 0; p--, from += step, to += sliver)
                *to = *from;
        }
    }
}
