using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The null space of A*, in the user's units and to double-double. Each dependent row gives one basis vector: 1 in its own place,
/// and minus its least-squares coefficients on the independent rows. Removing that space from a short vector gives
/// the least-norm solution of a tall system, and the solvable part of a wide one's right-hand side.
/// </summary>
internal sealed class Dependencies
{
    private const double Epsilon = Scalar.Epsilon;
    private const int MaxSteps = 30;

    /// <summary>A row with a smaller equilibrated coefficient than this takes no part in a dependency.</summary>
    private const double Negligible = 1e-9;

    private readonly int[] _zeroRealRows;
    private readonly ShortVectors _basis;
    private readonly MatrixView<double> _triangle;
    private readonly double _basisError;

    public Dependencies(Rounds rounds, ShortSide side, Factor factor)
    {
        (Preconditioner p, int parts) = (factor.P, rounds.Parts);
        int count = p.M - p.ZeroRows - p.Rank;
        _zeroRealRows = [.. p.Pivots[^p.ZeroRows..].SelectMany(row => Enumerable.Range(row * parts, parts))];
        Units = [.. Enumerable.Range(0, p.M).Select(row => (side.IsLeftOut(row) ? new DoubleDouble(1) : new DoubleDouble(1) / side.Factors[row]).ScaleB(p.Exponents[row]))];
        _basis = new(rounds.RealRows, count * parts);
        SortedSet<int> involved = [.. p.Pivots[p.Rank..]];
        if (count > 0)
        {
            Refiner refiner = new(rounds, side, factor, count);
            for (int j = 0; j < count; j++)
                refiner.H[p.Pivots[p.Rank + j] * parts, j] = new(1);
            refiner.Evaluate(RoundParts.Adjoint);
            refiner.Solve(RoundParts.Adjoint, null, Goal.Everything, null);
            for (int j = 0; j < count; j++)
            {
                Accuracy accuracy = refiner.Accuracies[j];
                _basisError = Math.Max(_basisError, accuracy.Bound * factor.Original.InverseNorm / AddToBasis(refiner.H, j, parts));
                Truncation = Math.Max(Truncation, accuracy.Residual / accuracy.EquilibratedNorm * factor.Equilibrated.InverseNorm);
                involved.UnionWith(Enumerable.Range(0, rounds.RealRows).Where(i => Math.Abs(refiner.H.High[i, j]) > Negligible).Select(i => i / parts));
            }
        }

        MatrixView<double> qr = _basis.High.Clone();
        Qr.Factor(qr, rounds.Threads, rounds.Cancellation);
        _triangle = qr.Block(0, 0, _basis.Count, _basis.Count).Clone();
        _basisError = (_basisError + (Epsilon * Epsilon)) * NormEstimate.Condition(Triangle.Of(_triangle), rounds.Threads);
        Involved = [.. involved];
    }

    /// <summary>A coefficient of the equilibrated row i, times Units[i], is one in the user's units.</summary>
    public DoubleDouble[] Units { get; }

    /// <summary>The rows that take part in some dependency.</summary>
    public int[] Involved { get; }

    /// <summary>The relative effect on a result of taking rows as dependent that are so only nearly.</summary>
    public double Truncation { get; }

    /// <summary>Removes the null space from one vector in the user's units, and returns a bound on the error left in it.</summary>
    public double Remove(ShortVectors u, int vector)
    {
        foreach (int row in _zeroRealRows)
            u[row, vector] = default;
        double size = Norms.Two(u.High.Column(vector)), previous = double.PositiveInfinity;
        if (_basis.Count == 0 || size == 0)
            return 0;

        using ScratchBuffer scratch = new();
        ShortVectors z = new(_basis.Count, 1), change = new(u.Rows, 1);
        for (int step = 0; step < MaxSteps; step++)
        {
            z.Clear();
            DenseProducts.MultiplyTransposed(_basis.High, u.Column(vector), z.Column(0), scratch, default);
            DenseProducts.MultiplyTransposed(_basis.Low, u.Column(vector), z.Column(0), scratch, default);
            z.Low.Clear();
            Triangular.Solve(_triangle, Op.Adjoint, z.High, 1);
            double remaining = Norms.Two(z.High.Column(0));
            if (!(remaining < previous / 2) || remaining <= Epsilon * Epsilon * size)
                return remaining + (_basisError * size);
            previous = remaining;
            Triangular.Solve(_triangle, Op.None, z.High, 1);
            change.Clear();
            DenseProducts.Multiply(_basis.High, z.Column(0), change.Column(0), scratch, default);
            DenseProducts.Multiply(_basis.Low, z.Column(0), change.Column(0), scratch, default);
            for (int i = 0; i < u.Rows; i++)
                u[i, vector] -= change[i, 0];
        }

        return previous + (_basisError * size);
    }

    /// <summary>Adds the vector, scaled to about unit length, and for a complex one also i times it. Returns the length it had.</summary>
    private double AddToBasis(ShortVectors h, int j, int parts)
    {
        for (int i = 0; i < h.Rows; i++)
            _basis[i, j * parts] = h[i, j] * Units[i / parts];
        double norm = Norms.Two(_basis.High.Column(j * parts));
        for (int i = 0; i < h.Rows; i++)
            _basis[i, j * parts] = _basis[i, j * parts].ScaleB(-Math.ILogB(norm));
        for (int i = 0; parts == 2 && i < h.Rows; i++)
            _basis[i, (2 * j) + 1] = i % 2 == 0 ? -_basis[i + 1, 2 * j] : _basis[i - 1, 2 * j];
        return norm;
    }
}
