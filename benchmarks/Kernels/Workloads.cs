using System.Globalization;
using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

internal static class Workloads
{
    /// <summary>
    /// A name is a kernel and its sizes, such as <c>gemm:2000</c>, <c>qr:4004x4000</c> or <c>complex-syrk:500</c>.
    /// </summary>
    public static Workload Create(string name, int threads)
    {
        const string Complex = "complex-";
        string[] words = name.Split(':');
        int[] sizes = [.. words[1].Split('x').Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        return words[0].StartsWith(Complex, StringComparison.Ordinal)
            ? new Workloads<Complex>(threads).Create(words[0][Complex.Length..], sizes[0], sizes[^1])
            : new Workloads<double>(threads).Create(words[0], sizes[0], sizes[^1]);
    }
}

internal sealed class Workloads<T>(int threads)
    where T : unmanaged, INumberBase<T>
{
    public Workload Create(string kernel, int rows, int columns)
    {
        Workload workload = kernel switch
        {
            "gemm" => Product(rows, columns, Op.None),
            "gemm-adjoint" => Product(rows, columns, Op.Adjoint),
            "syrk" => Symmetric(rows, columns),
            "solve" => Solve(rows, columns, Op.None),
            "solve-adjoint" => Solve(rows, columns, Op.Adjoint),
            "invert" => Invert(rows),
            "qr" => PivotedFactor(rows, columns),
            "gram" => Gram(rows, columns, byRows: false),
            "gram-by-rows" => Gram(rows, columns, byRows: true),
            "gram-plain" => PlainGram(rows, columns),
            _ => throw new ArgumentException($"There is no kernel '{kernel}'."),
        };
        return workload with { Flops = workload.Flops * Scalar.Components<T>() * Scalar.Components<T>() };
    }

    /// <summary>Always on one thread.</summary>
    private static Workload Gram(int m, int n, bool byRows)
    {
        MatrixView<T> a = byRows ? Probe<T>.Matrix(n, m, 1) : Probe<T>.Matrix(m, n, 1);
        MatrixView<T> z = Probe<T>.Triangle(m);
        MatrixView<T> x = MatrixView.Allocate<T>(m, m);
        DenseView view = byRows ? View(a).Transposed : View(a);
        int[] rows = [.. Enumerable.Range(0, m)];
        return new(2.0 * m * m * n, x.Clear, () => DenseGram.Add(view, rows, z, [], x), Error);

        double Error()
        {
            T[] v = Probe<T>.Vector(m);
            T[] y = Times(z, v);
            y = byRows ? Conjugate(Probe<T>.GramTimes(a, Conjugate(y))) : Times(a, AdjointTimes(a, y));
            return Probe<T>.Difference(AdjointTimes(z, y), Probe<T>.HermitianTimes(x, v));
        }
    }

    /// <summary>With no triangle, on one thread.</summary>
    private static Workload PlainGram(int m, int n)
    {
        MatrixView<T> a = Probe<T>.Matrix(m, n, 1);
        MatrixView<T> x = MatrixView.Allocate<T>(m, m);
        DenseView view = View(a);
        int[] rows = [.. Enumerable.Range(0, m)];
        T[] v = Probe<T>.Vector(m);
        return new(
            Flops: 1.0 * m * m * n,
            Reset: x.Clear,
            Run: () => DenseGram.Add(view, rows, default, [], x),
            Error: () => Probe<T>.Difference(Times(a, AdjointTimes(a, v)), Probe<T>.HermitianTimes(x, v)));
    }

    private static DenseView View(MatrixView<T> a) =>
        DenseView.ColumnMajor(a.Values.Cast<double>(), (Field)Scalar.Components<T>(), a.Rows, a.Columns);

    private static T[] Times(MatrixView<T> a, T[] x) => Probe<T>.Times(a, Op.None, x);

    private static T[] AdjointTimes(MatrixView<T> a, T[] x) => Probe<T>.Times(a, Op.Adjoint, x);

    private static T[] Conjugate(T[] x) => [.. x.Select(Scalar.Conjugate)];

    private Workload Product(int m, int columns, Op op)
    {
        MatrixView<T> a = Probe<T>.Matrix(m, m, 1);
        MatrixView<T> b = Probe<T>.Matrix(m, columns, 2);
        MatrixView<T> c = MatrixView.Allocate<T>(m, columns);
        T[] v = Probe<T>.Vector(columns);
        return new(
            Flops: 2.0 * m * m * columns,
            Reset: () => { },
            Run: () => Gemm.Multiply(1, a, op, b, Op.None, 0, c, threads),
            Error: () => Probe<T>.Difference(Probe<T>.Times(a, op, Times(b, v)), Times(c, v)));
    }

    private Workload Symmetric(int depth, int m)
    {
        MatrixView<T> a = Probe<T>.Matrix(depth, m, 1);
        MatrixView<T> c = MatrixView.Allocate<T>(m, m);
        T[] v = Probe<T>.Vector(m);
        return new(
            Flops: 1.0 * m * m * depth,
            Reset: c.Clear,
            Run: () => Syrk.AddUpper(a, Op.Adjoint, c, threads),
            Error: () => Probe<T>.Difference(Probe<T>.GramTimes(a, v), Probe<T>.HermitianTimes(c, v)));
    }

    private Workload Solve(int m, int columns, Op op)
    {
        MatrixView<T> r = Probe<T>.Triangle(m);
        MatrixView<T> b = Probe<T>.Matrix(m, columns, 1);
        MatrixView<T> x = b.Clone();
        T[] v = Probe<T>.Vector(columns);
        return new(
            Flops: 1.0 * m * m * columns,
            Reset: () => b.CopyTo(x),
            Run: () => Triangular.Solve(r, op, x, threads),
            Error: () => Probe<T>.Difference(Times(b, v), Probe<T>.Times(r, op, Times(x, v))));
    }

    private Workload Invert(int m)
    {
        MatrixView<T> u = Probe<T>.Triangle(m);
        MatrixView<T> x = MatrixView.Allocate<T>(m, m);
        MatrixView<T> y = x.Clone();
        MatrixView<T> inverse = default;
        Syrk.AddUpper(u, Op.Adjoint, x, threads);
        T[] v = Probe<T>.Vector(m);
        return new(
            Flops: 2.0 / 3 * m * m * m,
            Reset: () => x.CopyTo(y),
            Run: () =>
            {
                Cholesky.Factor(y, threads);
                inverse = Triangular.Inverse(y, threads);
            },
            Error: () => Probe<T>.Difference(v, Times(u, Times(inverse, v))));
    }

    private Workload PivotedFactor(int l, int m)
    {
        MatrixView<T> a = Probe<T>.Matrix(l, m, 1);
        MatrixView<T> r = a.Clone();
        int[] pivots = new int[m];
        T[] v = Probe<T>.Vector(m);
        T[] Permuted(T[] x) => [.. pivots.Select(pivot => x[pivot])];
        return new(
            Flops: 2.0 * m * m * (l - (m / 3.0)),
            Reset: () => a.CopyTo(r),
            Run: () => PivotedQr.Factor(r, pivots, threads, default),
            Error: () => Probe<T>.Difference(Permuted(Probe<T>.GramTimes(a, v)), Probe<T>.GramTimes(r, Permuted(v))));
    }
}
