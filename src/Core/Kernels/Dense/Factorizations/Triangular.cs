using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// Work with an upper triangular R, whose lower triangle is never read. R is halved until it is small,
/// so that nearly all the arithmetic is in <see cref="Gemm"/>.
/// </summary>
internal static class Triangular
{
    /// <summary>
    /// Columns that one thread takes through a whole solve: enough to pay for packing R, and few enough to share out.
    /// </summary>
    public const int Strip = 96;

    /// <summary>
    /// B ← op(R)⁻¹·B by substitution, which is backward stable.
    /// With up to <see cref="Strip"/> columns it allocates nothing.
    /// </summary>
    public static void Solve<T>(MatrixView<T> r, Op op, MatrixView<T> b, int threads)
        where T : unmanaged, INumberBase<T> => Apply(r, op, b, inverse: true, threads);

    /// <summary>B ← op(R)·B.</summary>
    public static void Multiply<T>(MatrixView<T> r, Op op, MatrixView<T> b, int threads)
        where T : unmanaged, INumberBase<T> => Apply(r, op, b, inverse: false, threads);

    /// <summary>Z = R⁻¹ as a new matrix, zero below its diagonal. Each column is a solve: R·Z − I is small.</summary>
    public static MatrixView<T> Inverse<T>(MatrixView<T> r, int threads)
        where T : unmanaged, INumberBase<T> => Inverse(r, MatrixView.Allocate<T>(r.Rows, r.Rows), threads);

    /// <summary>The same into a matrix of zeros.</summary>
    public static MatrixView<T> Inverse<T>(MatrixView<T> r, MatrixView<T> z, int threads)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(r.Rows, r.Columns);
        int m = r.Rows;
        int strips = Strips(m);
        Team.For(strips, threads, turn =>
        {
            // The last strip is the most work, so it starts first.
            int first = (strips - 1 - turn) * Strip;
            int end = Math.Min(m, first + Strip);
            for (int j = first; j < end; j++)
                z[j, j] = Scalar.From<T>(1);
            Halve(r.Block(0, 0, end, end), Op.None, z.Block(0, first, end, end - first), inverse: true, threads: 1);
        });
        return z;
    }

    /// <summary>Where to cut a triangle so that its first half is whole micro-panels.</summary>
    public static int Half(int order) => BlockSizes.RoundUp(order / 2, BlockSizes.WidestMicroPanel);

    private static int Strips(int columns) => (columns + Strip - 1) / Strip;

    private static void Apply<T>(MatrixView<T> r, Op op, MatrixView<T> b, bool inverse, int threads)
        where T : unmanaged, INumberBase<T>
    {
        if (r.Rows != r.Columns || r.Rows != b.Rows)
            throw new ArgumentException($"A {r.Rows}×{r.Columns} triangle does not fit {b.Rows} rows.");
        if (b.Columns <= Strip)
            Halve(r, op, b, inverse, threads);
        else
            ApplyByStrips(r, op, b, inverse, threads);
    }

    /// <summary>A method of its own, so that only this case allocates the closure.</summary>
    private static void ApplyByStrips<T>(MatrixView<T> r, Op op, MatrixView<T> b, bool inverse, int threads)
        where T : unmanaged, INumberBase<T>
    {
        Team.For(Strips(b.Columns), threads, strip =>
        {
            int first = strip * Strip;
            int columns = Math.Min(Strip, b.Columns - first);
            Halve(r, op, b.Block(0, first, b.Rows, columns), inverse, threads: 1);
        });
    }

    private static void Halve<T>(MatrixView<T> r, Op op, MatrixView<T> b, bool inverse, int threads)
        where T : unmanaged, INumberBase<T>
    {
        if (r.Rows <= SmallTriangle.Order)
        {
            SmallTriangle.Apply(r, op, b, inverse);
            return;
        }

        // One half of B, the free one, owes nothing to the other: the lower for R, and the upper for R*.
        int half = Half(r.Rows);
        int rest = r.Rows - half;
        MatrixView<T> corner = r.Block(0, half, half, rest);
        MatrixView<T> freeR = r.Block(half, half, rest, rest);
        MatrixView<T> freeB = b.Block(half, 0, rest, b.Columns);
        MatrixView<T> boundR = r.Block(0, 0, half, half);
        MatrixView<T> boundB = b.Block(0, 0, half, b.Columns);
        if (op == Op.Adjoint)
            (freeR, freeB, boundR, boundB) = (boundR, boundB, freeR, freeB);

        // The corner multiplies the free half: after it is solved, or before it is overwritten by its product.
        if (inverse)
        {
            Halve(freeR, op, freeB, inverse, threads);
            Gemm.Multiply(-1, corner, op, freeB, Op.None, 1, boundB, threads);
            Halve(boundR, op, boundB, inverse, threads);
        }
        else
        {
            Halve(boundR, op, boundB, inverse, threads);
            Gemm.Multiply(1, corner, op, freeB, Op.None, 1, boundB, threads);
            Halve(freeR, op, freeB, inverse, threads);
        }
    }
}
