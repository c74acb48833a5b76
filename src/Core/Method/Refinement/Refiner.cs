using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Iterative refinement of the paper's h. Each step measures the equation's defect in one accurate pass over A, takes
/// it through steps 2 to 6, and adds the result to h, which is kept in double-double.
/// </summary>
internal sealed class Refiner
{
    /// <summary>Enough to gain every digit at the slowest rate worth following, a half for each step.</summary>
    private const int MaxSteps = 60;

    private readonly Equation _equation;
    private readonly Factor _factor;
    private readonly Step4MultiplyByY _step4;
    private readonly double _ofLongSums;
    private readonly double[] _unitSizes;
    private readonly double[] _inUserUnits;

    public Refiner(Equation equation, Factor factor)
    {
        WideMatrix a = equation.A;
        _equation = equation;
        _factor = factor;
        _step4 = factor.Y is { } y
            ? new StoredY(factor, y, equation.Count, a.Threads)
            : new ConjugateGradients(a, factor, equation.Count);
        _ofLongSums = ErrorModel.OfLongSums(a, factor);
        Method = new(equation, factor.P, _step4, Substitution.For(a));
        Accuracies = new Accuracy[equation.Count];

        _inUserUnits = new double[a.RealRows];
        _unitSizes = new double[a.RealRows];
        for (int i = 0; i < a.RealRows; i++)
            _unitSizes[i] = a.ShortSide.UnitSize(i / a.Components, factor.P.Exponents[i / a.Components]);
    }

    /// <summary>What gives the first h and each correction.</summary>
    public SevenSteps Method { get; }

    public Accuracy[] Accuracies { get; }

    /// <summary>Of refinement, in the last run.</summary>
    public int Steps { get; private set; }

    public double PreconditionedCondition => _step4.PreconditionedCondition;

    /// <summary>The long result that accurate passes may leave a draft of, and its goal.</summary>
    public (OutputRequest Request, Goal Goal)? Draft { get; set; }

    /// <summary>The expected rate.</summary>
    private double Contraction => _step4.Contraction + _ofLongSums;

    /// <summary>Goes on from the plain method's h, for so many steps, or with null until the rule says stop.</summary>
    public void Run(MatrixView<double> h, Goal goal, int? steps)
    {
        StoppingRule rule = new(_equation.A, _factor, goal);
        for (int v = 0; v < Accuracies.Length; v++)
        {
            bool hasOffset = _equation.Offsets is not null;
            double input = _equation.FirstNorm(v);
            Accuracies[v] = StoppingRule.First(_step4.ImageNorms[v], input, Contraction, hasOffset);
            Add(h, v);

            // With a ridge those norms are not bounds, and no pass may come to measure them.
            if (_equation.A.ShortSide.HasRidge && (_equation.CanUseSquare || _equation.A.Plan.Demand.IsRelaxed))
                (Accuracies[v].Residual, Accuracies[v].Image) = (0, 0);
            Accuracies[v].IsDone |= rule.IsMetAtFirst(Accuracies[v]);
        }

        Steps = 0;
        Continue(goal, steps);
    }

    /// <summary>Takes further steps, for the vectors that are not done.</summary>
    public void Continue(Goal goal, int? steps)
    {
        bool stopsEarly = steps is null || _equation.A.Plan.Demand.IsRelaxed;
        while (Steps < (steps ?? MaxSteps))
        {
            if (stopsEarly && Array.TrueForAll(Accuracies, accuracy => accuracy.IsDone))
                break;
            Step(goal, isCounted: steps is not null);
        }
    }

    /// <summary>Takes in the norms of the last pass, which may be off by the given error in h.</summary>
    public void TakeNorms(int v, double error)
    {
        Accuracies[v].Residual = _equation.Products.Totals.ResidualNorm(v) - error;
        Accuracies[v].Image = _equation.ImageNorm(v) - error;
    }

    private void Step(Goal goal, bool isCounted)
    {
        JobMonitor monitor = _equation.A.Monitor;
        monitor.Enter(Phase.Refine, ++Steps);
        StoppingRule rule = new(_equation.A, _factor, goal);
        PassChooser chooser = new(_equation, _factor, goal);
        ChosenPass pass = chooser.Choose(Accuracies, Contraction, isCounted);
        MatrixView<double> defect = _equation.Defect(pass.Kind, DraftToWrite());
        MatrixView<double> corrections = Solve(defect, rule);

        double largest = 0;
        for (int v = 0; v < Accuracies.Length; v++)
        {
            double correction = _step4.ImageNorms[v];
            if (!double.IsFinite(correction))
                throw new NotConvergedException("the computation overflowed; bring the inputs' units closer to 1");
            if (pass.Kind.IsAccurate())
                TakeNorms(v, error: correction);
            if ((goal & Goal.Leftover) != 0)
                Accuracies[v].Residual = Math.Max(Accuracies[v].Residual, Leftover(v, correction));
            Add(corrections, v);
            rule.Update(ref Accuracies[v], correction, Contraction, pass);
            if (Accuracies[v].Size != 0)
                largest = Math.Max(largest, correction / Accuracies[v].Size);
        }

        monitor.EndStep(largest);
    }

    /// <summary>
    /// ‖r‖ after a correction, from below. That is orthogonal to what it leaves, as far as it is right.
    /// </summary>
    private double Leftover(int v, double correction)
    {
        const double LeastMargin = 1e-3;
        double before = _equation.Products.Totals.ResidualNorm(v);
        double removed = correction * (1 + LeastMargin + Math.Sqrt(Contraction));
        return Math.Sqrt(Math.Max(0, before - removed) * (before + removed));
    }

    private OutputRequest? DraftToWrite() =>
        Draft is (var request, var goal) && new OutputChooser(_equation, _factor, goal).IsWorthDrafting(Accuracies)
            ? request
            : null;

    /// <summary>A correction needs only the digits that are missing, unlike the first solve of the next run.</summary>
    private MatrixView<double> Solve(MatrixView<double> defect, StoppingRule rule)
    {
        for (int v = 0; v < Accuracies.Length; v++)
            _step4.Tolerances[v] = Accuracies[v].IsDone ? double.PositiveInfinity : rule.FineTarget(Accuracies[v]);
        try
        {
            return Method.Solve(defect);
        }
        finally
        {
            Array.Clear(_step4.Tolerances);
        }
    }

    /// <summary>Adds to one vector of h, and measures it.</summary>
    private void Add(MatrixView<double> corrections, int v)
    {
        _equation.H.Add(v, corrections.Column(v));
        ReadOnlySpan<double> h = _equation.H.High.Column(v);
        double smallest = double.PositiveInfinity;
        foreach (double entry in h)
            smallest = double.MinNumber(smallest, Math.Abs(entry));

        ref Accuracy accuracy = ref Accuracies[v];
        accuracy.EquilibratedSmallest = smallest;
        accuracy.EquilibratedNorm = Norms.Two(h);
        accuracy.Coefficients = NormInUserUnits(h);
    }

    private double NormInUserUnits(ReadOnlySpan<double> h)
    {
        for (int i = 0; i < h.Length; i++)
            _inUserUnits[i] = h[i] * _unitSizes[i];
        return Norms.Two(_inUserUnits);
    }
}
