using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Solves X·f = e without X, for all vectors in step. Each iteration applies P⁻¹·A·A*·P⁻* in one plain pass over A.</summary>
internal sealed class ConjugateGradients(Rounds rounds, ShortSide side, Factor factor, int count)
{
    /// <summary>Stopping at a larger residual than this would look to refinement like a stall.</summary>
    private const double LoosestTolerance = 1e-3;

    /// <summary>Beyond this, the rounding of plain passes takes over, and the next step of refinement does better.</summary>
    private const double TightestTolerance = 1e-13;

    private readonly Products _products = new(rounds, side, factor.P.Exponents, count);
    private readonly MatrixView<double> _h = MatrixView.Allocate<double>(rounds.RealRows, count);
    private readonly MatrixView<double> _residual = Allocate(factor, count), _direction = Allocate(factor, count), _product = Allocate(factor, count);
    private readonly double[] _sizes = new double[count], _squares = new double[count], _goals = new double[count];
    private readonly LanczosRecord _record = new();
    private double? _observed;

    /// <summary>cond(P⁻¹A) as the iterations have seen it.</summary>
    public double Condition => _observed ?? factor.PreconditionedCondition;

    /// <summary>Replaces e by f, and returns a bound on the relative error that stopping early has left.</summary>
    public double Solve(MatrixView<double> e, ReadOnlySpan<double> allowances, Span<double> energies)
    {
        double expected = Math.Max(Condition, factor.PreconditionedCondition), loosest = LoosestTolerance / expected, worst = 0;
        double tightest = Math.Min(loosest, Math.Max(TightestTolerance, factor.Contraction / expected));
        for (int v = 0; v < count; v++)
        {
            _sizes[v] = Norms.Normalise(e.Column(v));
            (_squares[v], energies[v]) = (_sizes[v] > 0 ? 1 : 0, 0);
            _goals[v] = Math.Pow(_sizes[v] > 0 ? Math.Clamp(allowances[v] / (8 * expected * _sizes[v]), tightest, loosest) : 1, 2);
        }

        e.CopyTo(_residual);
        e.CopyTo(_direction);
        e.Clear();
        _record.Clear();
        int recorded = Array.FindIndex(_sizes, size => size > 0), limit = 500 + (10 * factor.Rank);
        for (int iteration = 0; Pending(); iteration++)
        {
            if (iteration == limit)
                throw new NotConvergedException($"conjugate gradients did not converge in {limit} iterations");
            MultiplyByX();
            for (int v = 0; v < count; v++)
            {
                if (_squares[v] > _goals[v])
                    energies[v] += Step(e.Column(v), v, v == recorded);
            }
        }

        if (_record.Condition() is { } seen)
            _observed = Math.Max(_observed ?? 1, Math.Sqrt(seen));
        for (int v = 0; v < count; v++)
        {
            foreach (ref double entry in e.Column(v))
                entry *= _sizes[v];
            energies[v] = Math.Sqrt(energies[v]) * _sizes[v];
            worst = Math.Max(worst, Math.Sqrt(_squares[v]));
        }

        return worst * Math.Max(expected, Condition);
    }

    private static MatrixView<double> Allocate(Factor factor, int count) => MatrixView.Allocate<double>(factor.P.R.RealRows, count);

    private bool Pending()
    {
        for (int v = 0; v < count; v++)
        {
            if (_squares[v] > _goals[v])
                return true;
        }

        return false;
    }

    private void MultiplyByX()
    {
        _direction.CopyTo(_product);
        factor.P.SolveAdjoint(_product, _h, rounds.Threads);
        _products.Run(RoundParts.Adjoint | RoundParts.Forward, _h);
        _products.Gradient(_h, default, null, _h);
        factor.P.Solve(_h, _product, rounds.Threads);
    }

    /// <summary>Returns what the step adds to the squared energy of f.</summary>
    private double Step(Span<double> f, int v, bool record)
    {
        Span<double> residual = _residual.Column(v), direction = _direction.Column(v), product = _product.Column(v);
        double before = _squares[v], alpha = before / Norms.Dot(direction, product);
        if (!(alpha > 0) || double.IsInfinity(alpha))
            throw new NotConvergedException("conjugate gradients broke down");
        for (int i = 0; i < f.Length; i++)
        {
            f[i] += alpha * direction[i];
            residual[i] -= alpha * product[i];
        }

        _squares[v] = Norms.Dot(residual, residual);
        double beta = _squares[v] / before;
        for (int i = 0; i < f.Length; i++)
            direction[i] = residual[i] + (beta * direction[i]);
        if (record)
            _record.Add(alpha, beta);
        return alpha * before;
    }
}
