using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>
/// Copies an operand into micro-panels. A micro-panel holds <see cref="BlockSizes.MicroPanel"/> lines, interleaved so
/// that entry p of line i is at p·MicroPanel + i. Micro-panels follow one another, and the last is filled with zeros.
/// </summary>
/// <remarks>
/// <para>
/// The source has any steps and alignment, and only the given lines and depth of it are read. The target has room for
/// whole micro-panels and does not overlap the source. The caller sees to both, and nothing is checked.
/// </para>
/// <para>
/// Complex numbers use Van Zee's 1m method: x + iy becomes the square [x −y; y x] on the left and the column [x; y] on
/// the right, and the real product of those is the complex product with its parts interleaved.
/// </para>
/// </remarks>
internal static unsafe class Packing
{
    /// <summary>Lines that are copied together: one 256-bit register, which divides every micro-panel.</summary>
    private const int Quad = 4;

    /// <summary>Columns that are read together, each from top to bottom: as many as the processor foresees.</summary>
    private const int Streams = 8;

    public static void Real(in Operand source, int lines, int depth, double* target)
    {
        int microPanel = BlockSizes.MicroPanel;
        int inQuads = lines / Quad * Quad;
        if (source.LineStep == 1)
            CopyQuads(source, inQuads, depth, target, microPanel);
        else if (source.DepthStep == 1 && Avx.IsSupported && depth >= Quad)
            TransposeQuads(source, inQuads, depth, target, microPanel);
        else
            inQuads = 0;
        if (inQuads < BlockSizes.RoundUp(lines, microPanel))
            CopyLines(source, inQuads, lines, depth, target, microPanel);
    }

    /// <summary>Gives twice the lines and twice the depth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ComplexLeft(in Operand source, int lines, int depth, double* target)
    {
        int microPanel = BlockSizes.MicroPanel;
        double sign = source.Conjugate ? -1 : 1;
        for (int first = 0; first < lines; first += microPanel / 2)
        {
            for (int p = 0; p < depth; p++, target += 2 * microPanel)
            {
                double* from = source.At(first, p);
                for (int i = 0; i < microPanel; i += 2, from += source.LineStep)
                {
                    (double x, double y) = first + (i / 2) < lines ? (from[0], sign * from[1]) : (0, 0);
                    (target[i], target[i + 1], target[microPanel + i], target[microPanel + i + 1]) = (x, y, -y, x);
                }
            }
        }
    }

    /// <summary>Gives the same lines at twice the depth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ComplexRight(in Operand source, int lines, int depth, double* target)
    {
        int microPanel = BlockSizes.MicroPanel;
        double sign = source.Conjugate ? -1 : 1;
        for (int first = 0; first < lines; first += microPanel)
        {
            for (int p = 0; p < depth; p++, target += 2 * microPanel)
            {
                double* from = source.At(first, p);
                for (int i = 0; i < microPanel; i++, from += source.LineStep)
                    (target[i], target[microPanel + i]) = first + i < lines ? (from[0], sign * from[1]) : (0, 0);
            }
        }
    }

    /// <summary>Where a line starts once it is packed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Line(double* packed, int line, int depth, int microPanel) =>
        packed + ((nint)(line & -microPanel) * depth) + (line & (microPanel - 1));

    /// <summary>For whole quads of lines that lie side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyQuads(in Operand source, int lines, int depth, double* target, int microPanel)
    {
        long step = source.DepthStep;
        for (int p = 0; p < depth; p += Streams)
        {
            int count = Math.Min(Streams, depth - p);
            for (int i = 0; i < lines; i += Quad)
            {
                double* from = source.At(i, p);
                double* to = Line(target, i, depth, microPanel) + (p * microPanel);
                for (int q = count; q > 0; q--, from += step, to += microPanel)
                    Vector256.Load(from).Store(to);
            }
        }
    }

    /// <summary>For whole quads of lines that are each contiguous, and at least four deep. It needs AVX.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransposeQuads(in Operand source, int lines, int depth, double* target, nint microPanel)
    {
        long step = source.LineStep;
        for (int i = 0; i < lines; i += Quad)
        {
            double* line = source.At(i, 0);
            double* packed = Line(target, i, depth, (int)microPanel);
            for (nint next = 0; next < depth; next += Quad)
            {
                // The last square overlaps the one before it, where the depth is no multiple of four.
                nint p = Math.Min(next, depth - Quad);
                Transposition.Square(line + p, step, packed + (p * microPanel), microPanel);
            }
        }
    }

    /// <summary>The lines that are left, one at a time, and then zeros to the end of the micro-panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyLines(in Operand source, int first, int lines, int depth, double* target, int microPanel)
    {
        double zero = 0;
        for (int i = first; i < lines || (i & (microPanel - 1)) != 0; i++)
        {
            double* from = i < lines ? source.At(i, 0) : &zero;
            double* to = Line(target, i, depth, microPanel);
            long step = i < lines ? source.DepthStep : 0;
            for (int p = depth; p > 0; p--, from += step, to += microPanel)
                *to = *from;
        }
    }
}
