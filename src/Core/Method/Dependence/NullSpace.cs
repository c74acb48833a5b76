using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Removes the null space of A* from short vectors in the user's units, to double-double. B is the clean basis in
/// those units. It has the identity in its anchor rows, so ‖B⁺‖ ≤ 1. Any number of threads may use it.
/// </summary>
internal sealed class NullSpace
{
    /// <summary>
    /// Each gains a double's digits. Entries far smaller than the vector need more than the first two.
    /// </summary>
    private const int Steps = 5;

    private readonly int[] _anchors;
    private readonly ShortVectors _b;
    private readonly MatrixView<double> _noise;

    /// <summary>
    /// What the fitted basis has beyond B. Adding a null vector with it keeps the fit as good as it was.
    /// </summary>
    private readonly MatrixView<double> _rest;

    /// <summary>R of B's QR, so that R*·R is B*·B.</summary>
    private readonly MatrixView<double> _triangle;

    /// <param name="a">The matrix.</param>
    /// <param name="basis">Its null space.</param>
    /// <param name="holdsWhenClean">Then the noise does nothing for the fit, and is left out.</param>
    public NullSpace(WideMatrix a, NullBasis basis, bool holdsWhenClean)
    {
        _anchors = basis.Anchors;
        _b = new(a.RealRows, Count);
        _noise = MatrixView.Allocate<double>(a.RealRows, Count);
        _rest = MatrixView.Allocate<double>(a.RealRows, Count);
        for (int k = 0; k < Count; k++)
        {
            DoubleDouble toOne = new DoubleDouble(1) / basis.Units[_anchors[k]];
            for (int i = 0; i < a.RealRows; i++)
            {
                DoubleDouble unit = basis.Units[i] * toOne;
                if (basis.Clean.High[i, k] != 0)
                {
                    _b[i, k] = i == _anchors[k] ? new(1) : basis.Clean[i, k] * unit;
                    _noise[i, k] = basis.Noise[i, k] * Math.Abs(unit.High);
                }
                else if (!holdsWhenClean && basis.Fitted.High[i, k] != 0)
                {
                    _rest[i, k] = basis.Fitted.High[i, k] * unit.High;
                }
            }
        }

        MatrixView<double> qr = _b.High.Clone();
        Qr.Factor(qr, a.Threads, a.Monitor.Cancellation);
        _triangle = qr.Block(0, 0, Count, Count).Clone();
    }

    private int Count => _anchors.Length;

    /// <summary>Projects a vector orthogonally. Returns the error that the basis's noise may cause.</summary>
    public double Project(ShortVectors u, int v)
    {
        double[] z = Remove(u, v);
        return Norms.Two(Magnitudes(_noise, z)) + Norms.Two(MagnitudesTransposed(_noise, u.High.Column(v)));
    }

    /// <summary>From a solution x to the one of least norm.</summary>
    /// <returns>
    /// The errors that the basis's noise may cause: in the direction of x, and in what was taken from it.
    /// </returns>
    public (double Direction, double Move) Shorten(ShortVectors x, int v)
    {
        // The anchors may hold far more than the result will, so they are emptied exactly and not by cancellation.
        ShortVectors atAnchors = new(Count, 1);
        for (int k = 0; k < Count; k++)
            atAnchors[k, 0] = x[_anchors[k], v];
        Subtract(atAnchors, x, v);
        foreach (int anchor in _anchors)
            x[anchor, v] = default;

        double[] z = Remove(x, v);
        for (int k = 0; k < Count; k++)
            z[k] += atAnchors.High[k, 0];

        // Each move along B is made one along the fitted basis, which in turn calls for a smaller move.
        double[] move = z;
        for (int step = 0; step < Steps; step++)
        {
            double[] rest = Multiply(_rest, Op.None, move);
            if (!rest.AsSpan().ContainsAnyExcept(0))
                break;
            x.Add(v, [.. rest.Select(entry => -entry)]);
            move = Remove(x, v);
        }

        double direction = Norms.Two(MagnitudesTransposed(_noise, x.High.Column(v)));
        return (direction, Norms.Two(Magnitudes(_noise, z)) + Norms.Two(Magnitudes(_rest, z)));
    }

    /// <summary>
    /// From a right-hand side c to the nearest one in the range of A. It is the adjoint of shortening.
    /// </summary>
    /// <returns>For each entry, how far it may be off: as data, and against the other entries.</returns>
    public (double[] AsData, double[] AgainstOthers) MoveToRange(ShortVectors c, int v, bool countsNoise)
    {
        double[] given = c.High.Column(v).ToArray();
        double[] z = Remove(c, v);
        double[] beyond = Multiply(_rest, Op.Adjoint, c.High.Column(v));
        if (beyond.AsSpan().ContainsAnyExcept(0))
            Remove(c, v, beyond);

        // An anchor's entry may have cancelled down from far above its row's size, so it is found from the others.
        foreach (int anchor in _anchors)
            c[anchor, v] = default;
        ShortVectors others = MultiplyTransposed(c, v);
        double[] rest = Multiply(_rest, Op.Adjoint, c.High.Column(v));
        double[] terms = MagnitudesTransposed(_b.High, c.High.Column(v));
        double[] missed = countsNoise ? Missed(c.High.Column(v)) : new double[Count];
        double[] asData = ErrorsAsData(given, z, missed);
        double[] againstOthers = new double[c.Rows];
        for (int k = 0; k < Count; k++)
        {
            c[_anchors[k], v] = -others[k, 0] - new DoubleDouble(rest[k]);
            asData[_anchors[k]] = 0;
            againstOthers[_anchors[k]] = missed[k] + (DoubleDouble.Rounding * terms[k]);
        }

        return (asData, againstOthers);
    }

    private static double[] Multiply(MatrixView<double> matrix, Op op, ReadOnlySpan<double> x)
    {
        MatrixView<double> y = MatrixView.Allocate<double>(op == Op.None ? matrix.Rows : matrix.Columns, 1);
        Gemm.Multiply(1, matrix, op, new(LongArray.Copy(x), x.Length, 1, x.Length), Op.None, 0, y, threads: 1);
        return y.Column(0).ToArray();
    }

    /// <summary>The size of each entry of M·x if the signs of M are random, as those of noise are.</summary>
    private static double[] Magnitudes(MatrixView<double> matrix, ReadOnlySpan<double> x)
    {
        double[] y = new double[matrix.Rows];
        double[] terms = new double[matrix.Columns];
        for (int i = 0; i < y.Length; i++)
        {
            for (int k = 0; k < terms.Length; k++)
                terms[k] = matrix[i, k] * x[k];
            y[i] = Norms.Two(terms);
        }

        return y;
    }

    /// <summary>The same for M*·x.</summary>
    private static double[] MagnitudesTransposed(MatrixView<double> matrix, ReadOnlySpan<double> x)
    {
        double[] y = new double[matrix.Columns];
        double[] terms = new double[matrix.Rows];
        for (int k = 0; k < y.Length; k++)
        {
            ReadOnlySpan<double> column = matrix.Column(k);
            for (int i = 0; i < terms.Length; i++)
                terms[i] = column[i] * x[i];
            y[k] = Norms.Two(terms);
        }

        return y;
    }

    /// <summary>How far the noise may move each dependency's sum over c.</summary>
    private double[] Missed(ReadOnlySpan<double> c) =>
        [.. MagnitudesTransposed(_noise, c).Zip(MagnitudesTransposed(_rest, c), (inB, beyond) => inB + beyond)];

    /// <summary>Of c − B·z: from the noise in B, from what that makes z miss, and from rounding.</summary>
    private double[] ErrorsAsData(double[] given, double[] z, double[] missed)
    {
        double[] errors = Magnitudes(_noise, z);
        double[] ofZ = [.. z.Zip(missed, (entry, miss) => (DoubleDouble.Rounding * Math.Abs(entry)) + miss)];
        double[] moved = Magnitudes(_b.High, ofZ);
        for (int i = 0; i < errors.Length; i++)
            errors[i] += moved[i] == 0 ? 0 : moved[i] + (DoubleDouble.Rounding * Math.Abs(given[i]));
        return errors;
    }

    /// <summary>Takes B·z away, for the z = (B*·B)⁻¹·(B*·u + shift) that it returns.</summary>
    private double[] Remove(ShortVectors u, int v, double[]? shift = null)
    {
        double[] total = new double[Count];
        for (int step = 0; step < Steps; step++)
        {
            ShortVectors z = MultiplyTransposed(u, v);
            if (shift is not null)
                z.Add(0, shift);
            SolveWithGram(z);
            if (z.Norm(0) == 0)
                break;
            Subtract(z, u, v);
            for (int k = 0; k < Count; k++)
                total[k] += z.High[k, 0];
        }

        return total;
    }

    /// <summary>In plain precision.</summary>
    private void SolveWithGram(ShortVectors z)
    {
        z.Low.Clear();
        Triangular.Solve(_triangle, Op.Adjoint, z.High, threads: 1);
        Triangular.Solve(_triangle, Op.None, z.High, threads: 1);
    }

    private ShortVectors MultiplyTransposed(ShortVectors u, int v)
    {
        ShortVectors product = new(Count, 1);
        _b.AddTransposedProduct(u.Column(v), product.Column(0));
        return product;
    }

    /// <summary>u −= B·z.</summary>
    private void Subtract(ShortVectors z, ShortVectors u, int v)
    {
        ShortVectors change = new(u.Rows, 1);
        _b.AddProduct(z.Column(0), change.Column(0));
        for (int i = 0; i < u.Rows; i++)
            u[i, v] -= change[i, 0];
    }
}
