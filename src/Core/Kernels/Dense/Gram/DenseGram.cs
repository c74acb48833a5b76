using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// Sums over W = Z*·A[rows, :]·diag(scale), which is made a panel at a time and never stored. Z is upper triangular,
/// and its lower triangle is not read; a 0×0 Z is the identity, and an empty scale is all ones. One thread does it all.
/// </summary>
internal static unsafe class DenseGram
{
    /// <summary>Below this many entries, compiling the fused kernel would cost more than it saves.</summary>
    private const int FewestFused = 256;

    /// <summary>upper(X) += W·W*. A rough one may multiply a panel of W in single precision.</summary>
    public static void Add<T>(
        DenseView a,
        ReadOnlySpan<int> rows,
        MatrixView<T> z,
        ReadOnlySpan<double> columnScale,
        MatrixView<T> x,
        bool isRough = false)
        where T : unmanaged, INumberBase<T>
    {
        Check(a, rows, z, columnScale);
        if (x.Rows != rows.Length || x.Columns != rows.Length)
            throw new ArgumentException("X must have a row and a column for each chosen row.", nameof(x));
        if (CanFuse<T>(a, rows) && a.Rows <= NarrowGram.MostRows)
        {
            new NarrowGram(a, rows, Real(z), columnScale, Real(x)).Add();
        }
        else if (CanFuse<T>(a, rows))
        {
            FusedPanels panels = new(a, rows, Real(z), columnScale);
            while (panels.MoveNext())
                panels.AddGram((double*)x.Pointer, x.Stride, isRough);
        }
        else
        {
            for (long first = 0; first < a.Columns; first += BlockSizes.Depth)
                Syrk.AddUpper(Panel(a, rows, z, columnScale, first), Op.None, x, threads: 1);
        }

        GC.KeepAlive(a.Values.Owner);
        z.KeepAlive();
        x.KeepAlive();
    }

    /// <summary>The squared norm of each column of W.</summary>
    public static void ColumnNorms<T>(
        DenseView a, ReadOnlySpan<int> rows, MatrixView<T> z, ReadOnlySpan<double> columnScale, Span<double> result)
        where T : unmanaged, INumberBase<T>
    {
        Check(a, rows, z, columnScale);
        ArgumentOutOfRangeException.ThrowIfLessThan(result.Length, a.Columns);
        if (CanFuse<T>(a, rows))
        {
            FusedPanels panels = new(a, rows, Real(z), columnScale);
            while (panels.MoveNext())
                panels.WriteNorms(result);
        }
        else
        {
            for (int first = 0; first < a.Columns; first += BlockSizes.Depth)
            {
                MatrixView<T> w = Panel(a, rows, z, columnScale, first);
                for (int j = 0; j < w.Columns; j++)
                    result[first + j] = DenseVector.SquaredNorm(w.Column(j));
            }
        }

        GC.KeepAlive(a.Values.Owner);
        z.KeepAlive();
    }

    private static bool CanFuse<T>(DenseView a, ReadOnlySpan<int> rows) =>
        !Scalar.IsComplex<T>() && rows.Length * a.Columns >= FewestFused;

    private static MatrixView<double> Real<T>(MatrixView<T> z)
        where T : unmanaged => new(z.Values.Cast<double>(), z.Rows, z.Columns, z.Stride);

    private static void Check<T>(DenseView a, ReadOnlySpan<int> rows, MatrixView<T> z, ReadOnlySpan<double> columnScale)
        where T : unmanaged
    {
        bool fieldFits = (int)a.Field <= Scalar.Components<T>();
        bool triangleFits = z.Rows == z.Columns && (z.Rows == 0 || z.Rows == rows.Length);
        bool scaleFits = columnScale.IsEmpty || columnScale.Length >= a.Columns;
        if (!fieldFits || !triangleFits || !scaleFits)
            throw new ArgumentException("The field, the triangle or the scale does not fit the matrix.");
        foreach (int row in rows)
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)row, (ulong)a.Rows);
    }

    /// <summary>One panel of W by the general kernels. It is valid until this thread makes the next.</summary>
    private static MatrixView<T> Panel<T>(
        DenseView a, ReadOnlySpan<int> rows, MatrixView<T> z, ReadOnlySpan<double> columnScale, long first)
        where T : unmanaged, INumberBase<T>
    {
        int count = (int)Math.Min(BlockSizes.Depth, a.Columns - first);
        MatrixView<T> w = new(PackingBuffers.Panels<T>((long)rows.Length * count), rows.Length, count, rows.Length);
        long rowStep = a.Offset(1, 0);
        bool isComplex = a.Field == Field.Complex;
        T* target = w.Pointer;
        for (long j = first; j < first + count; j++)
        {
            double* column = a.Values.Pointer + a.Offset(0, j);
            double scale = columnScale.IsEmpty ? 1 : columnScale[(int)j];
            foreach (int row in rows)
            {
                double* entry = column + (row * rowStep);
                *target++ = Scalar.From<T>(entry[0] * scale, isComplex ? entry[1] * scale : 0);
            }
        }

        if (z.Rows > 0)
            Triangular.Multiply(z, Op.Adjoint, w, threads: 1);
        return w;
    }
}
