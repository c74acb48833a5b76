using System.Runtime.CompilerServices;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The null space of A*, in the user's units and to double-double. Each dependent row gives one basis vector: 1 in its
/// own place, and minus its least-squares coefficients on the independent rows. Removing that space from a short
/// vector gives the least-norm solution of a tall system, and the solvable share of a wide one's right-hand side.
/// </summary>
internal sealed class Dependencies
{
    private const double Epsilon = Scalar.Epsilon;

    /// <summary>A removal ends sooner, once a step no longer halves what remains.</summary>
    private const int MaxSteps = 30;

    /// <summary>A row with a smaller equilibrated coefficient than this is not named as taking part.</summary>
    private const double Negligible = 1e-9;

    private static readonly ConditionalWeakTable<Preconditioner, StrongBox<Dependencies?>> Found = [];

    private readonly int _components;
    private readonly int[] _zeroRealRows;
    private readonly ShortVectors _basis;

    /// <summary>R of the basis's QR, so that R*·R is its Gram matrix.</summary>
    private readonly MatrixView<double> _triangle;

    /// <summary>The relative error that the basis leaves in a projection.</summary>
    private readonly double _error;

    private Dependencies(WideMatrix a, Factor factor)
    {
        Preconditioner p = factor.P;
        _components = a.Components;
        int[] zeroRows = p.Pivots[^p.ZeroRows..];
        _zeroRealRows = [.. zeroRows.SelectMany(row => Enumerable.Range(row * _components, _components))];
        Units = [.. Enumerable.Range(0, p.M).Select(row => a.ShortSide.Unit(row, p.Exponents[row]))];
        _basis = new(a.RealRows, p.DependentRows * _components);

        SortedSet<int> involved = [.. p.Pivots[p.Rank..]];
        double basisError = 0;
        (ShortVectors h, Accuracy[] accuracies) = FitDependentRows(a, factor);
        for (int j = 0; j < accuracies.Length; j++)
        {
            double length = AddToBasis(h, j);
            basisError = Math.Max(basisError, accuracies[j].Error * factor.Original.InverseNorm / length);

            // What is left of the row, for a unit combination, against the weakest direction that is kept.
            double left = accuracies[j].Residual / accuracies[j].EquilibratedNorm;
            Truncation = Math.Max(Truncation, left * factor.Equilibrated.InverseNorm);

            for (int i = 0; i < h.Rows; i++)
            {
                if (Math.Abs(h.High[i, j]) > Negligible)
                    involved.Add(i / _components);
            }
        }

        MatrixView<double> qr = _basis.High.Clone();
        Qr.Factor(qr, a.Threads, a.Monitor.Cancellation);
        _triangle = qr.Block(0, 0, _basis.Count, _basis.Count).Clone();
        _error = (basisError + (Epsilon * Epsilon)) * NormEstimate.Condition(Triangle.Of(_triangle), a.Threads);
        Involved = [.. involved];
    }

    /// <summary>Each row's <see cref="ShortSide.Unit"/>.</summary>
    public DoubleDouble[] Units { get; }

    /// <summary>The rows that take part in some dependency.</summary>
    public int[] Involved { get; }

    /// <summary>The relative effect on a result of taking rows as dependent that are so only nearly.</summary>
    public double Truncation { get; }

    /// <summary>Null at full rank. Not every job needs them, so the first that does finds them for all.</summary>
    public static Dependencies? Of(WideMatrix a, Factor factor)
    {
        if (factor.Rank == a.M)
            return null;
        StrongBox<Dependencies?> box = Found.GetOrCreateValue(factor.P);
        lock (box)
            return box.Value ??= new(a, factor);
    }

    /// <summary>Removes the null space from one vector in the user's units, and returns the error left in it.</summary>
    public double Remove(ShortVectors u, int vector)
    {
        foreach (int row in _zeroRealRows)
            u[row, vector] = default;
        double size = u.Norm(vector);
        if (_basis.Count == 0 || size == 0)
            return 0;

        // With the basis B, each step takes B·(B*·B)⁻¹·B*·u away: products in double-double, solves in plain doubles.
        using ScratchBuffer scratch = new();
        ShortVectors z = new(_basis.Count, 1);
        ShortVectors change = new(u.Rows, 1);
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps; step++)
        {
            z.Clear();
            DenseProducts.MultiplyTransposed(_basis.High, u.Column(vector), z.Column(0), scratch, default);
            DenseProducts.MultiplyTransposed(_basis.Low, u.Column(vector), z.Column(0), scratch, default);
            z.Low.Clear();
            Triangular.Solve(_triangle, Op.Adjoint, z.High, threads: 1);

            double remaining = z.Norm(0);
            bool isShrinking = remaining < previous / 2;
            if (!isShrinking || remaining <= Epsilon * Epsilon * size)
                return remaining + (_error * size);
            previous = remaining;

            Triangular.Solve(_triangle, Op.None, z.High, threads: 1);
            change.Clear();
            DenseProducts.Multiply(_basis.High, z.Column(0), change.Column(0), scratch, default);
            DenseProducts.Multiply(_basis.Low, z.Column(0), change.Column(0), scratch, default);
            for (int i = 0; i < u.Rows; i++)
                u[i, vector] -= change[i, 0];
        }

        return previous + (_error * size);
    }

    /// <summary>For each dependent row, the h with a 1 in that row that makes A*·h shortest.</summary>
    private static (ShortVectors H, Accuracy[] Accuracies) FitDependentRows(WideMatrix a, Factor factor)
    {
        Preconditioner p = factor.P;
        if (p.DependentRows == 0)
            return (new(a.RealRows, 0), []);

        // Corrections are zero in the dependent rows, so the ones stay.
        Equation equation = new(a, p, p.DependentRows, start: ProductTerms.Adjoint);
        for (int j = 0; j < p.DependentRows; j++)
            equation.H[p.Pivots[p.Rank + j] * a.Components, j] = new(1);
        Refiner refiner = new(equation, factor);
        equation.RunFirstPass();
        refiner.Run(refiner.Method.Solve(equation.FirstDefect()), Goal.Everything, steps: null);
        return (equation.H, refiner.Accuracies);
    }

    /// <summary>Adds a vector at about unit length, and i times it if complex. Returns the length it had.</summary>
    private double AddToBasis(ShortVectors h, int j)
    {
        int column = j * _components;
        for (int i = 0; i < h.Rows; i++)
            _basis[i, column] = h[i, j] * Units[i / _components];
        double length = _basis.Norm(column);
        _basis.ScaleB(column, -Math.ILogB(length));
        if (_components == 1)
            return length;

        for (int i = 0; i < h.Rows; i += 2)
        {
            _basis[i, column + 1] = -_basis[i + 1, column];
            _basis[i + 1, column + 1] = _basis[i, column];
        }

        return length;
    }
}
