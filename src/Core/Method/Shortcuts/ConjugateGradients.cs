using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Step 4 without Y: solves X·f = e for all vectors in step, with one plain pass over A for each iteration.
/// A relative residual ρ leaves a relative error of at most ρ·cond(P⁻¹A) in the image norm.
/// </summary>
internal sealed class ConjugateGradients(WideMatrix a, Factor factor, int count) : Step4MultiplyByY(count)
{
    /// <summary>Leaving a larger relative error than this would look to refinement like a stall.</summary>
    private const double LargestError = 1e-3;

    /// <summary>Below this residual the rounding of plain passes takes over, and refinement does better.</summary>
    private const double SmallestResidual = 1e-13;

    /// <summary>The aim is this far inside a tolerance, since cond(P⁻¹A) is estimated from below.</summary>
    private const double Margin = 8;

    private readonly Products _products = new(a, factor.P.Exponents, count);
    private readonly MatrixView<double> _h = MatrixView.Allocate<double>(a.RealRows, count);
    private readonly MatrixView<double> _residual = MatrixView.Allocate<double>(factor.P.R.RealRows, count);
    private readonly MatrixView<double> _direction = MatrixView.Allocate<double>(factor.P.R.RealRows, count);
    private readonly MatrixView<double> _product = MatrixView.Allocate<double>(factor.P.R.RealRows, count);
    private readonly VectorState[] _states = new VectorState[count];
    private readonly LanczosRecord _record = new();
    private double? _observedCondition;
    private double _stoppingError;

    public override double Contraction => factor.Contraction + _stoppingError;

    public override double PreconditionedCondition => _observedCondition ?? factor.PreconditionedCondition;

    private double WorstCondition => Math.Max(PreconditionedCondition, factor.PreconditionedCondition);

    /// <summary>Exact arithmetic would end within the rank; rounding may delay that severalfold.</summary>
    private int MaxIterations => 500 + (10 * factor.Rank);

    public override MatrixView<double> Run(MatrixView<double> e)
    {
        Start(e);
        MatrixView<double> f = e;
        f.Clear();
        int recorded = Array.FindIndex(_states, state => state.Size > 0);
        for (int iteration = 0; Array.Exists(_states, state => state.IsPending); iteration++)
        {
            if (iteration == MaxIterations)
                throw new NotConvergedException($"conjugate gradients did not converge in {MaxIterations} iterations");
            MultiplyDirectionsByX();
            for (int v = 0; v < _states.Length; v++)
            {
                if (_states[v].IsPending)
                    Step(f.Column(v), v, record: v == recorded);
            }
        }

        Finish(f);
        return f;
    }

    private void Start(MatrixView<double> e)
    {
        double condition = WorstCondition;
        double loosest = LargestError / condition;

        // There is no use in going below the error that the rest of the solve has anyway.
        double tightest = Math.Min(loosest, Math.Max(SmallestResidual, factor.Contraction / condition));
        for (int v = 0; v < _states.Length; v++)
        {
            double size = Norms.Normalise(e.Column(v));
            _states[v] = new() { Size = size };
            if (size > 0)
            {
                double goal = Math.Clamp(Tolerances[v] / (Margin * condition * size), tightest, loosest);
                _states[v].SquaredGoal = Math.Pow(goal, 2);
                _states[v].SquaredResidual = 1;
            }
        }

        e.CopyTo(_residual);
        e.CopyTo(_direction);
        _record.Clear();
    }

    /// <summary>X = P⁻¹·A·A*·P⁻*, from right to left.</summary>
    private void MultiplyDirectionsByX()
    {
        _direction.CopyTo(_product);
        Step5SolveWithR.Run(factor.P, _product, new(a.Threads));
        Step6PermuteBack.Run(factor.P, _product, into: _h);
        _products.MultiplyByGram(_h);
        Step2Permute.Run(factor.P, _h, into: _product);
        Step3SolveWithRAdjoint.Run(factor.P, _product, new(a.Threads));
    }

    private void Step(Span<double> f, int v, bool record)
    {
        Span<double> residual = _residual.Column(v);
        Span<double> direction = _direction.Column(v);
        Span<double> product = _product.Column(v);
        ref VectorState state = ref _states[v];

        double before = state.SquaredResidual;
        double alpha = before / Norms.Dot(direction, product);
        if (!(alpha > 0) || double.IsInfinity(alpha))
            throw new NotConvergedException("conjugate gradients broke down");
        for (int i = 0; i < f.Length; i++)
        {
            f[i] += alpha * direction[i];
            residual[i] -= alpha * product[i];
        }

        state.SquaredImage += alpha * before;
        state.SquaredResidual = Norms.Dot(residual, residual);
        double beta = state.SquaredResidual / before;
        for (int i = 0; i < f.Length; i++)
            direction[i] = residual[i] + (beta * direction[i]);
        if (record)
            _record.Add(alpha, beta);
    }

    private void Finish(MatrixView<double> f)
    {
        // cond(X) is the square of cond(P⁻¹A).
        if (_record.Condition() is { } seen)
            _observedCondition = Math.Max(_observedCondition ?? 1, Math.Sqrt(seen));

        double worstResidual = 0;
        for (int v = 0; v < _states.Length; v++)
        {
            VectorState state = _states[v];
            foreach (ref double entry in f.Column(v))
                entry *= state.Size;
            ImageNorms[v] = Math.Sqrt(state.SquaredImage) * state.Size;
            worstResidual = Math.Max(worstResidual, Math.Sqrt(state.SquaredResidual));
        }

        _stoppingError = worstResidual * WorstCondition;
    }

    /// <summary>One vector's iteration, which runs on e divided by its norm, Size.</summary>
    private struct VectorState
    {
        public double Size;
        public double SquaredResidual;
        public double SquaredGoal;

        /// <summary>f*·X·f.</summary>
        public double SquaredImage;

        public readonly bool IsPending => SquaredResidual > SquaredGoal;
    }
}
