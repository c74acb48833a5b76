using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Finds the h for which r = b + A*·h satisfies A·r + λ·h = c; every job is a case of that. The first solve is the plain
/// method. Each step of refinement then evaluates the equation in double-double in one pass over A, and solves for a correction.
/// </summary>
internal sealed class Refiner(Rounds rounds, ShortSide side, Factor factor, int count)
{
    private const int MaxSteps = 60;
    private const double Epsilon = Scalar.Epsilon;

    /// <summary>The rounding of a double-double pass, relative to its terms.</summary>
    private const double ExtendedRounding = 16 * Epsilon * Epsilon;

    /// <summary>Each coefficient down to this share of their norm is refined to its own last digit.</summary>
    private const double SmallCoefficient = 1e-4;

    /// <summary>A correction that is not this much smaller than the one before has stalled.</summary>
    private const double Progress = 0.7;

    private readonly Corrector _corrector = new(rounds, side, factor, count);
    private readonly MatrixView<double> _g = MatrixView.Allocate<double>(rounds.RealRows, count);
    private readonly double[] _allowances = new double[count];
    private readonly double[] _units = Units(rounds, side, factor), _scaled = new double[rounds.RealRows];
    private readonly bool _isOperator = rounds.Plan.Matrix.Kind == MatrixKind.Operator;

    public Products Products { get; } = new(rounds, side, factor.P.Exponents, count);

    public ShortVectors H { get; } = new(rounds.RealRows, count);

    public Accuracy[] Accuracies { get; } = new Accuracy[count];

    public int Steps { get; private set; }

    public double PreconditionedCondition => _corrector.PreconditionedCondition;

    /// <summary>The plain pass at the current h. It stands apart so that the caller can look at ‖b‖ and rescale.</summary>
    public void Evaluate(RoundParts parts) => Products.Run(parts | RoundParts.Forward | RoundParts.Norms, H.High);

    /// <summary>Goes on from <see cref="Evaluate"/>; or, with no parts, from b = 0 and h = 0. Null steps: until converged.</summary>
    public void Solve(RoundParts parts, ShortVectors? c, Goal goal, int? steps)
    {
        FirstSolve(parts != RoundParts.None, c);
        parts |= RoundParts.Adjoint | RoundParts.Forward | RoundParts.Norms;
        for (Steps = 0; Steps < (steps ?? MaxSteps) && (steps is not null || !Array.TrueForAll(Accuracies, accuracy => accuracy.IsDone));)
        {
            rounds.Enter(Phase.Refine, ++Steps);
            int limbs = 2;
            for (int v = 0; v < count; v++)
            {
                _allowances[v] = Accuracies[v].IsDone ? double.PositiveInfinity : FineTarget(Accuracies[v], goal);
                limbs = !Accuracies[v].IsDone && !_isOperator && 4 * ForwardFloor(Accuracies[v], ExtendedRounding) > Target(Accuracies[v], goal) ? 3 : limbs;
            }

            Products.Run(parts, H, limbs);
            Products.Gradient(H.High, H.Low, c, _g);
            _corrector.Solve(_g, _allowances);
            double largest = 0;
            for (int v = 0; v < count; v++)
            {
                Correct(ref Accuracies[v], v, goal, limbs);
                largest = Math.Max(largest, Accuracies[v].Size == 0 ? 0 : Accuracies[v].Correction / Accuracies[v].Size);
            }

            rounds.Report(1, largest);
        }
    }

    private static double[] Units(Rounds rounds, ShortSide side, Factor factor) =>
    [
        .. Enumerable.Range(0, rounds.RealRows).Select(i => i / rounds.Parts)
            .Select(row => side.IsLeftOut(row) ? 0 : Math.ScaleB(1, factor.P.Exponents[row]) / side.Factors[row].High),
    ];

    private void FirstSolve(bool evaluated, ShortVectors? c)
    {
        if (evaluated)
            Products.Gradient(H.High, H.Low, c, _g);
        for (int v = 0; !evaluated && v < count; v++)
            StridedCopy.Run(c!.Column(v).Values, 1, _g.Values.Slice(v * _g.Stride), 1, _g.Rows, -1);
        _allowances.AsSpan().Clear();
        _corrector.Solve(_g, _allowances);
        for (int v = 0; v < count; v++)
        {
            double energy = _corrector.Energies[v], input = evaluated ? Products.ResidualNorm(v) : 0, bound = _corrector.Contraction * (energy + input);
            double residual = c is null ? Math.Sqrt(Math.Max(0, (input - energy - bound) * (input + energy))) : energy - input - bound;
            Accuracies[v] = new() { Bound = bound, Correction = energy + input, FirstEnergy = energy, Size = energy + input, Residual = residual, Image = energy - bound };
            Accuracies[v].IsDone = Accuracies[v].Size == 0;
            Advance(ref Accuracies[v], v);
        }
    }

    private void Correct(ref Accuracy accuracy, int v, Goal goal, int limbs)
    {
        double energy = _corrector.Energies[v], ratio = energy / accuracy.Correction;
        if (!double.IsFinite(energy))
            throw new NotConvergedException("the computation overflowed; bring the inputs' units closer to 1");
        (accuracy.Residual, accuracy.Image, accuracy.Correction) = (Products.ResidualNorm(v) - energy, Products.ImageNorm(v) - energy, energy);
        double earlierChange = accuracy.Change;
        Advance(ref accuracy, v);

        // What is left shrinks as the last correction did, but no prediction counts below the rounding of the pass itself.
        double rounding = _isOperator ? Epsilon : ExtendedRounding;
        double floor = (rounding * ((factor.Equilibrated.Norm * accuracy.EquilibratedNorm) + accuracy.Size)) + (limbs == 2 ? ForwardFloor(accuracy, rounding) : 0);
        double predicted = energy == 0 ? 0 : energy * Math.Min(1, Math.Max(_corrector.Contraction, 10 * ratio));
        bool stalled = ratio > Progress;
        accuracy.SettledChange = energy <= floor && !_isOperator ? Math.Max(earlierChange, accuracy.Change) : 0;
        accuracy.Stalls += stalled ? 1 : 0;
        accuracy.Bound = stalled && energy > floor ? 10 * energy : Math.Max(predicted, _isOperator ? floor : Math.Min(floor, energy));
        accuracy.IsDone = (accuracy.Bound <= Target(accuracy, goal) && predicted <= FineTarget(accuracy, goal))
            || (energy <= floor && (stalled || _isOperator))
            || accuracy.Stalls > 3;
    }

    private void Advance(ref Accuracy accuracy, int v)
    {
        H.Subtract(v, _g.Column(v));
        ReadOnlySpan<double> h = H.High.Column(v);
        double smallest = double.PositiveInfinity;
        foreach (double entry in h)
            smallest = double.MinNumber(smallest, Math.Abs(entry));
        (accuracy.EquilibratedSmallest, accuracy.EquilibratedNorm) = (smallest, Norms.Two(h));
        (accuracy.Coefficients, accuracy.Change) = (InUserUnits(h), InUserUnits(_g.Column(v)));
    }

    private double InUserUnits(ReadOnlySpan<double> h)
    {
        for (int i = 0; i < h.Length; i++)
            _scaled[i] = h[i] * _units[i];
        return Norms.Two(_scaled);
    }

    /// <summary>Rounding in A·r comes back multiplied by κ. Where that would show, the pass sums it in three doubles.</summary>
    private double ForwardFloor(in Accuracy accuracy, double rounding) => rounding * factor.Equilibrated.Condition * Math.Max(0, accuracy.Residual);

    private double Target(in Accuracy accuracy, Goal goal) => (goal & Goal.Everything) != 0
        ? Epsilon * Epsilon * Math.Max(accuracy.Size, accuracy.EquilibratedNorm)
        : Epsilon / 4 * accuracy.Scale(goal, factor);

    private double FineTarget(in Accuracy accuracy, Goal goal)
    {
        double each = Math.Max(accuracy.EquilibratedSmallest, SmallCoefficient * accuracy.EquilibratedNorm) / factor.Equilibrated.InverseNorm;
        return Math.Min(Target(accuracy, goal), (goal & Goal.Coefficients) != 0 && each > 0 ? Epsilon / 4 * each : double.PositiveInfinity);
    }
}
