using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// The reflections of one panel as Q = I − V·T·V*, found by halving the panel (Elmroth and Gustavson).
/// V takes the panel's place, with its ones and zeros written out, so that every step is a plain product.
/// </summary>
internal sealed class BlockReflector<T>(int width, int columns, int threads)
    where T : unmanaged, INumberBase<T>
{
    private readonly MatrixView<T> _t = MatrixView.Allocate<T>(width, width);
    private readonly MatrixView<T> _r = MatrixView.Allocate<T>(width, width);
    private readonly MatrixView<T> _overlaps = MatrixView.Allocate<T>(width, columns);
    private readonly MatrixView<T> _weights = MatrixView.Allocate<T>(width, columns);

    /// <summary>Factors the first columns of A and applies Q* to the rest. Those columns are left holding V.</summary>
    public void Eliminate(MatrixView<T> a, int count)
    {
        MatrixView<T> v = a.Block(0, 0, a.Rows, count), t = _t.Block(0, 0, count, count);
        Factor(v, t, _r.Block(0, 0, count, count));
        Apply(v, t, a.Block(0, count, a.Rows, a.Columns - count));
    }

    /// <summary>Replaces the V that <see cref="Eliminate"/> left by the panel's R, with zeros below.</summary>
    public void WriteTriangle(MatrixView<T> a, int count)
    {
        a.Block(0, 0, a.Rows, count).Clear();
        _r.Block(0, 0, count, count).CopyTo(a);
    }

    /// <summary>C ← Q*·C.</summary>
    private void Apply(MatrixView<T> v, MatrixView<T> t, MatrixView<T> c)
    {
        MatrixView<T> overlaps = _overlaps.Block(0, 0, v.Columns, c.Columns), weights = _weights.Block(0, 0, v.Columns, c.Columns);
        Gemm.Multiply(1, v, Op.Adjoint, c, Op.None, 0, overlaps, threads);
        Gemm.Multiply(1, t, Op.Adjoint, overlaps, Op.None, 0, weights, threads);
        Gemm.Multiply(-1, v, Op.None, weights, Op.None, 1, c, threads);
    }

    private void Factor(MatrixView<T> v, MatrixView<T> t, MatrixView<T> r)
    {
        if (v.Columns == 1)
        {
            r[0, 0] = Scalar.From<T>(Householder.Reflect(v.Column(0), out t[0, 0]));
            return;
        }

        int half = v.Columns > BlockSizes.WidestSliver ? Triangular.Half(v.Columns) : v.Columns / 2, rest = v.Columns - half, below = v.Rows - half;
        MatrixView<T> v1 = v.Block(0, 0, v.Rows, half), t1 = t.Block(0, 0, half, half);
        MatrixView<T> v2 = v.Block(half, half, below, rest), t2 = t.Block(half, half, rest, rest);
        Factor(v1, t1, r.Block(0, 0, half, half));
        Apply(v1, t1, v.Block(0, half, v.Rows, rest));
        MatrixView<T> finished = v.Block(0, half, half, rest);
        finished.CopyTo(r.Block(0, half, half, rest));
        finished.Clear();
        Factor(v2, t2, r.Block(half, half, rest, rest));

        // T₁₂ = −T₁·V₁*·V₂·T₂
        MatrixView<T> overlaps = _overlaps.Block(0, 0, half, rest), weights = _weights.Block(0, 0, half, rest);
        Gemm.Multiply(1, v.Block(half, 0, below, half), Op.Adjoint, v2, Op.None, 0, overlaps, threads);
        Gemm.Multiply(1, t1, Op.None, overlaps, Op.None, 0, weights, threads);
        Gemm.Multiply(-1, weights, Op.None, t2, Op.None, 0, t.Block(0, half, half, rest), threads);
    }
}
