using System.Globalization;
using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

internal static class Workloads
{
    /// <summary>A name is a kernel and its sizes, such as <c>gemm:2000</c>, <c>qr:4004x4000</c> or <c>complex-syrk:500</c>.</summary>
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
        MatrixView<T> a = byRows ? Probe<T>.Matrix(n, m, 1) : Probe<T>.Matrix(m, n, 1), z = Probe<T>.Triangle(m), x = MatrixView.Allocate<T>(m, m);
        DenseView view = DenseView.ColumnMajor(a.Values.Cast<double>(), (Field)Scalar.Components<T>(), a.Rows, a.Columns);
        int[] rows = [.. Enumerable.Range(0, m)];
        return new(2.0 * m * m * n, x.Clear, () => DenseGram.Add(byRows ? view.Transposed : view, rows, z, [], x), () =>
        {
            T[] v = Probe<T>.Vector(m), y = Probe<T>.Times(z, Op.None, v);
            y = byRows ? Conjugate(Probe<T>.GramTimes(a, Conjugate(y))) : Probe<T>.Times(a, Op.None, Probe<T>.Times(a, Op.Adjoint, y));
            return Probe<T>.Difference(Probe<T>.Times(z, Op.Adjoint, y), Probe<T>.HermitianTimes(x, v));
        });
    }

    /// <summary>With no triangle, on one thread.</summary>
    private static Workload PlainGram(int m, int n)
    {
        MatrixView<T> a = Probe<T>.Matrix(m, n, 1), x = MatrixView.Allocate<T>(m, m);
        DenseView view = DenseView.ColumnMajor(a.Values.Cast<double>(), (Field)Scalar.Components<T>(), m, n);
        int[] rows = [.. Enumerable.Range(0, m)];
        T[] v = Probe<T>.Vector(m);
        return new(1.0 * m * m * n, x.Clear, () => DenseGram.Add(view, rows, default, [], x),
            () => Probe<T>.Difference(Probe<T>.Times(a, Op.None, Probe<T>.Times(a, Op.Adjoint, v)), Probe<T>.HermitianTimes(x, v)));
    }

    private static T[] Conjugate(T[] x) => [.. x.Select(Scalar.Conjugate)];

    private Workload Product(int m, int columns, Op op)
    {
        MatrixView<T> a = Probe<T>.Matrix(m, m, 1), b = Probe<T>.Matrix(m, columns, 2), c = MatrixView.Allocate<T>(m, columns);
        T[] v = Probe<T>.Vector(columns);
        return new(2.0 * m * m * columns, () => { }, () => Gemm.Multiply(1, a, op, b, Op.None, 0, c, threads),
            () => Probe<T>.Difference(Probe<T>.Times(a, op, Probe<T>.Times(b, Op.None, v)), Probe<T>.Times(c, Op.None, v)));
    }

    private Workload Symmetric(int depth, int m)
    {
        MatrixView<T> a = Probe<T>.Matrix(depth, m, 1), c = MatrixView.Allocate<T>(m, m);
        T[] v = Probe<T>.Vector(m);
        return new(1.0 * m * m * depth, c.Clear, () => Syrk.AddUpper(a, Op.Adjoint, c, threads),
            () => Probe<T>.Difference(Probe<T>.GramTimes(a, v), Probe<T>.HermitianTimes(c, v)));
    }

    private Workload Solve(int m, int columns, Op op)
    {
        MatrixView<T> r = Probe<T>.Triangle(m), b = Probe<T>.Matrix(m, columns, 1), x = b.Clone();
        T[] v = Probe<T>.Vector(columns);
        return new(1.0 * m * m * columns, () => b.CopyTo(x), () => Triangular.Solve(r, op, x, threads),
            () => Probe<T>.Difference(Probe<T>.Times(b, Op.None, v), Probe<T>.Times(r, op, Probe<T>.Times(x, Op.None, v))));
    }

    private Workload Invert(int m)
    {
        MatrixView<T> u = Probe<T>.Triangle(m), x = MatrixView.Allocate<T>(m, m), y = x.Clone(), inverse = default;
        Syrk.AddUpper(u, Op.Adjoint, x, threads);
        T[] v = Probe<T>.Vector(m);
        void Run()
        {
            Cholesky.Factor(y, threads);
            inverse = Triangular.Inverse(y, threads);
        }

        return new(2.0 / 3 * m * m * m, () => x.CopyTo(y), Run, () => Probe<T>.Difference(v, Probe<T>.Times(u, Op.None, Probe<T>.Times(inverse, Op.None, v))));
    }

    private Workload PivotedFactor(int l, int m)
    {
        MatrixView<T> a = Probe<T>.Matrix(l, m, 1), r = a.Clone();
        int[] pivots = new int[m];
        T[] v = Probe<T>.Vector(m);
        T[] Permuted(T[] x) => [.. pivots.Select(pivot => x[pivot])];
        return new(2.0 * m * m * (l - (m / 3.0)), () => a.CopyTo(r), () => PivotedQr.Factor(r, pivots, threads, default),
            () => Probe<T>.Difference(Permuted(Probe<T>.GramTimes(a, v)), Probe<T>.GramTimes(r, Permuted(v))));
    }
}
