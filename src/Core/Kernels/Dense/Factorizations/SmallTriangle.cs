using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>Solves or multiplies with a triangle of at most <see cref="Order"/> rows, one row of B at a time.</summary>
/// <remarks>
/// R is square and upper triangular, and its lower triangle is not read. B has as many rows, and any stride. The
/// callers see to these sizes, and nothing is checked.
/// </remarks>
internal static unsafe class SmallTriangle
{
    /// <summary>Two of the widest micro-panels. Halving a smaller triangle gives no product worth packing.</summary>
    public const int Order = 16;

    /// <summary>Real columns of B that go together: two 256-bit registers, which give two independent sums.</summary>
    private const int Columns = 8;

    /// <summary>With fewer rows, moving the columns into lanes costs more than it saves.</summary>
    private const int FewestRowsInLanes = Order / 2;

    /// <summary>B ← op(R)⁻¹·B, or op(R)·B.</summary>
    public static void Apply<T>(MatrixView<T> r, Op op, MatrixView<T> b, bool inverse)
        where T : unmanaged, INumberBase<T>
    {
        Walk walk = op == Op.Adjoint
            ? Walk.Forwards(r.Rows, r.Stride, inverse)
            : Walk.Backwards(r.Rows, r.Stride, inverse);
        int j = 0;
        if (!Scalar.IsComplex<T>() && r.Rows >= FewestRowsInLanes)
        {
            for (; j + Columns <= b.Columns; j += Columns)
                ApplyToColumns(walk, (double*)r.Pointer, (double*)b.Pointer + (j * b.Stride), b.Stride);
        }

        for (; j < b.Columns; j++)
            ApplyToColumn(walk, r.Pointer, conjugate: op == Op.Adjoint, b.Pointer + (j * b.Stride));
        r.KeepAlive();
        b.KeepAlive();
    }

    private static void ApplyToColumn<T>(in Walk walk, T* r, bool conjugate, T* column)
        where T : unmanaged, INumberBase<T>
    {
        T* x = column + walk.FirstOfB;
        for (int turn = 0; turn < walk.Order; turn++)
        {
            // Row i needs the rows before it: solved already for a solve, and still untouched for a product.
            int i = walk.Inverse ? turn : walk.Order - 1 - turn;
            T* entry = r + walk.FirstOfR + (i * walk.RowStep);
            T* known = x;
            T sum = default;
            for (int p = 0; p < i; p++, entry += walk.ColumnStep, known += walk.StepOfB)
                sum += (conjugate ? Scalar.Conjugate(*entry) : *entry) * *known;

            // Both pointers have arrived at place i.
            T diagonal = conjugate ? Scalar.Conjugate(*entry) : *entry;
            *known = walk.Inverse ? (*known - sum) / diagonal : (*known * diagonal) + sum;
        }
    }

    /// <summary>The same, with the same bits, for eight real columns, each in a lane of its own.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyToColumns(in Walk walk, double* r, double* columns, long stride)
    {
        Vector256<double>* rows = stackalloc Vector256<double>[2 * Order];
        double* x = columns + walk.FirstOfB;
        for (int i = 0; i < walk.Order; i++, x += walk.StepOfB)
        {
            rows[2 * i] = Vector256.Create(x[0], x[stride], x[2 * stride], x[3 * stride]);
            rows[(2 * i) + 1] = Vector256.Create(x[4 * stride], x[5 * stride], x[6 * stride], x[7 * stride]);
        }

        for (int turn = 0; turn < walk.Order; turn++)
        {
            int i = walk.Inverse ? turn : walk.Order - 1 - turn;
            double* entry = r + walk.FirstOfR + (i * walk.RowStep);
            Vector256<double>* known = rows;
            Vector256<double> low = default, high = default;
            for (int p = 0; p < i; p++, entry += walk.ColumnStep, known += 2)
            {
                low += known[0] * *entry;
                high += known[1] * *entry;
            }

            known[0] = walk.Inverse ? (known[0] - low) / *entry : (known[0] * *entry) + low;
            known[1] = walk.Inverse ? (known[1] - high) / *entry : (known[1] * *entry) + high;
            double* target = columns + walk.FirstOfB + (i * walk.StepOfB);
            for (int q = 0; q < Columns; q++, target += stride)
                *target = ((double*)known)[q];
        }
    }

    /// <summary>
    /// Where a lower triangle and a column of B start, and their steps, in numbers.
    /// R* is lower triangular, and so is R when it is read backwards, so one loop serves both.
    /// </summary>
    private readonly record struct Walk(
        int Order, long FirstOfR, long RowStep, long ColumnStep, long FirstOfB, long StepOfB, bool Inverse)
    {
        /// <summary>For R*.</summary>
        public static Walk Forwards(int order, long stride, bool inverse) =>
            new(order, FirstOfR: 0, RowStep: stride, ColumnStep: 1, FirstOfB: 0, StepOfB: 1, inverse);

        /// <summary>For R.</summary>
        public static Walk Backwards(int order, long stride, bool inverse)
        {
            int last = order - 1;
            long corner = last * (stride + 1);
            return new(order, FirstOfR: corner, RowStep: -1, ColumnStep: -stride, FirstOfB: last, StepOfB: -1, inverse);
        }
    }
}
