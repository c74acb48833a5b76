using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// The reflections of one panel as Q = I − V·T·V*, found by halving the panel (Elmroth and Gustavson).
/// V takes the panel's place, with its ones and zeros written out, so that every step is a plain product.
/// </summary>
/// <remarks>It has room for panels up to the given width, in a matrix of the given columns.</remarks>
internal sealed class BlockReflector<T>(int width, int columns, int threads)
    where T : unmanaged, INumberBase<T>
{
    private readonly MatrixView<T> _t = MatrixView.Allocate<T>(width, width);
    private readonly MatrixView<T> _r = MatrixView.Allocate<T>(width, width);
    private readonly MatrixView<T> _overlaps = MatrixView.Allocate<T>(width, columns);
    private readonly MatrixView<T> _weights = MatrixView.Allocate<T>(width, columns);

    /// <summary>
    /// Factors the first columns of A and applies Q* to the rest. Those columns are left holding their R, with zeros
    /// below; Q is not kept.
    /// </summary>
    public void Eliminate(MatrixView<T> a, int count)
    {
        MatrixView<T> v = a.Block(0, 0, a.Rows, count);
        MatrixView<T> t = _t.Block(0, 0, count, count);
        MatrixView<T> r = _r.Block(0, 0, count, count);
        Factor(v, t, r);
        Apply(v, t, a.Block(0, count, a.Rows, a.Columns - count));
        v.Clear();
        r.CopyTo(a);
    }

    /// <summary>C ← Q*·C = C − V·T*·V*·C.</summary>
    private void Apply(MatrixView<T> v, MatrixView<T> t, MatrixView<T> c)
    {
        MatrixView<T> overlaps = _overlaps.Block(0, 0, v.Columns, c.Columns);
        MatrixView<T> weights = _weights.Block(0, 0, v.Columns, c.Columns);
        Gemm.Multiply(1, v, Op.Adjoint, c, Op.None, 0, overlaps, threads);
        Gemm.Multiply(1, t, Op.Adjoint, overlaps, Op.None, 0, weights, threads);
        Gemm.Multiply(-1, v, Op.None, weights, Op.None, 1, c, threads);
    }

    /// <summary>Overwrites a panel with its V, and writes the upper triangles of its T and R.</summary>
    private void Factor(MatrixView<T> v, MatrixView<T> t, MatrixView<T> r)
    {
        if (v.Columns == 1)
        {
            r[0, 0] = Scalar.From<T>(Householder.Reflect(v.Column(0), out t[0, 0]));
            return;
        }

        int half = v.Columns > BlockSizes.WidestMicroPanel ? Triangular.Half(v.Columns) : v.Columns / 2;
        int rest = v.Columns - half;
        int below = v.Rows - half;

        MatrixView<T> v1 = v.Block(0, 0, v.Rows, half);
        MatrixView<T> t1 = t.Block(0, 0, half, half);
        Factor(v1, t1, r.Block(0, 0, half, half));
        Apply(v1, t1, v.Block(0, half, v.Rows, rest));

        // The top of the right half is finished. It belongs to R, and V has zeros there.
        MatrixView<T> r12 = v.Block(0, half, half, rest);
        r12.CopyTo(r.Block(0, half, half, rest));
        r12.Clear();

        MatrixView<T> v2 = v.Block(half, half, below, rest);
        MatrixView<T> t2 = t.Block(half, half, rest, rest);
        Factor(v2, t2, r.Block(half, half, rest, rest));

        // T₁₂ = −T₁·V₁*·V₂·T₂
        MatrixView<T> overlaps = _overlaps.Block(0, 0, half, rest);
        MatrixView<T> weights = _weights.Block(0, 0, half, rest);
        Gemm.Multiply(1, v.Block(half, 0, below, half), Op.Adjoint, v2, Op.None, 0, overlaps, threads);
        Gemm.Multiply(1, t1, Op.None, overlaps, Op.None, 0, weights, threads);
        Gemm.Multiply(-1, weights, Op.None, t2, Op.None, 0, t.Block(0, half, half, rest), threads);
    }
}
