using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Jobs on the tall A*, whose results are short. x = −h minimises ‖A*·x − b‖, and removing the null space of A* from it leaves
/// the solution of least norm. A projection needs that null space alone; with an offset it adds such a solution.
/// </summary>
internal sealed class TallApplier : Applier
{
    private readonly ShortVectors _x;
    private readonly ShortVectors? _projected;

    public TallApplier(Rounds rounds, ShortSide side, Factor factor)
        : base(rounds, side, factor, rounds.Plan.LongVectors?.Count ?? 1)
    {
        _x = new(rounds.RealRows, Count);
        _projected = Plan.Spec.Command == JobCommand.Project ? new(rounds.RealRows, 1) : null;
    }

    protected override void Apply(in ShortData data, ref Verdict verdict)
    {
        Dependencies? dependencies = Factor.Rank < Plan.M ? Factor.FindDependencies(Rounds, Side) : null;
        verdict.Truncation = dependencies?.Truncation ?? 0;
        if (Plan.LongVectors is not null)
            Solve(data, dependencies, ref verdict);
        DenseView result = data.Result!.Value;
        for (int v = 0; v < result.Rows * Map.Split; v++)
        {
            if (_projected is not null)
                Project(data.Vectors!.Value, v, dependencies, ref verdict);
            for (int i = 0; i < _x.Rows; i++)
                Map.Write(result, i, v, (_x[i, v % Count] + (_projected?[i, 0] ?? default)).High);
        }

        Judge(Plan, verdict);
    }

    private void Solve(in ShortData data, Dependencies? dependencies, ref Verdict verdict)
    {
        bool isOffset = _projected is not null, wantsResidual = Plan.Residual is not null, isExact = Factor.Rank == Plan.N && !Side.HasRidge && Plan.LongScaling is null;
        Goal goal = Goal.Coefficients | (wantsResidual && !isExact ? Goal.Residual : Goal.None);
        bool shortens = Factor.Rank < Plan.M - Factor.P.ZeroRows;
        Refiner.Solve(Begin(data), null, shortens ? goal | Goal.Everything : goal, Plan.Spec.Options.Refinements);
        for (int v = 0; v < Count; v++)
        {
            ref Accuracy accuracy = ref Refiner.Accuracies[v];
            for (int i = 0; i < _x.Rows; i++)
                _x[i, v] = dependencies is null && Side.IsPlain ? -Refiner.H[i, v].ScaleB(Factor.P.Exponents[Map.Entry(i)]) : -(Refiner.H[i, v] * Unit(Map.Entry(i), dependencies));
            double error = dependencies?.Remove(_x, v) ?? 0;

            // A row of weight 0 sees the difference between the two solutions, so the residual must come from the final one.
            for (int i = 0; shortens && i < _x.Rows; i++)
                Refiner.H[i, v] = -(_x[i, v] / dependencies!.Units[Map.Entry(i)]);
            accuracy.Coefficients = Norms.Two(_x.High.Column(v));
            verdict.Add(error, accuracy.Coefficients, accuracy.Size / Factor.Original.Norm);
            verdict.AddRange(accuracy.Coefficients, -Exponent(v));
            for (int i = 0; i < _x.Rows; i++)
                _x[i, v] = _x[i, v].ScaleB(-Exponent(v));
        }

        Verdict early = verdict;
        Assess(goal, ref early);
        Judge(Plan, early);
        if (wantsResidual || isOffset || Plan.Spec.WantStatistics)
            Finish(wantsResidual ? LongOutput.Residual : LongOutput.None, isExact ? 0 : 1);
        Assess(goal, ref verdict);
        if (Plan.Spec.WantStatistics)
            ResidualSumOfSquares = Enumerable.Range(0, Count).Sum(v => Math.Pow(Math.ScaleB(Refiner.Products.ResidualNorm(v), -Exponent(v) - (Rounds.Scaling.Exponent / 2)), 2));
        for (int v = 0; isOffset && v < Count; v++)
        {
            Accuracy accuracy = Refiner.Accuracies[v];
            if (accuracy.Residual > (Inconsistent * accuracy.Size) + (Scalar.Epsilon * Factor.Equilibrated.Norm * accuracy.EquilibratedNorm))
                throw new InvalidInputException(Role.Offset, $"no x satisfies Ax = c: offset {(v / Map.Split) + 1} is not in the range of A");
        }
    }

    /// <summary>Short factors here come from a scale; a ridge leaves them at 1.</summary>
    private DoubleDouble Unit(int row, Dependencies? dependencies) => dependencies?.Units[row] ?? (new DoubleDouble(1) / Side.Factors[row]).ScaleB(Factor.P.Exponents[row]);

    private void Project(DenseView vectors, int v, Dependencies? dependencies, ref Verdict verdict)
    {
        ShortVectors u = _projected!;
        for (int i = 0; i < u.Rows; i++)
            u[i, 0] = new(Map.Read(vectors, i, v));
        double size = Norms.Two(u.High.Column(0));
        int exponent = size == 0 ? 0 : -Math.ILogB(Math.Min(size, double.MaxValue));
        for (int i = 0; i < u.Rows; i++)
            u[i, 0] = u[i, 0].ScaleB(exponent);
        double error = Math.ScaleB(dependencies?.Remove(u, 0) ?? 0, -exponent);
        for (int i = 0; i < u.Rows; i++)
            u[i, 0] = Plan.Spec.Onto == Subspace.Row ? u[i, 0].ScaleB(-exponent) : new DoubleDouble(Map.Read(vectors, i, v)) - u[i, 0].ScaleB(-exponent);
        verdict.Add(error, Norms.Two(u.High.Column(0)), size);
    }
}
