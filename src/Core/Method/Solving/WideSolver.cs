using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Jobs on A itself, whose results are long. The nearest point to b of {x : A·x = c} is r = b − A*·h.
/// With c = 0 that is the projection onto the null space, and with b = 0 the solution of least norm.
/// </summary>
internal sealed class WideSolver : Solver
{
    private readonly WideOffsets? _offsets;
    private readonly LongResult _result;

    public WideSolver(WideMatrix a, Factor factor)
        : base(a, factor, a.Plan.Result!.Count)
    {
        if (Plan.Spec.Command == JobCommand.Lstsq)
            _offsets = new(a, factor.P, Vectors);
        else if (Plan.Find(Role.Offset) is not null)
            _offsets = new(a, factor.P, Vectors) { AllowedMiss = Inconsistent };

        // A matrix of full column rank has no null space.
        bool isRow = Plan.Spec is { Command: JobCommand.Project, Onto: Subspace.Row };
        bool isZero = !isRow && _offsets is null && factor.Rank == a.N;
        _result = new(isRow ? LongOutput.Image : LongOutput.Residual, isZero, WantsForward: Plan.Residual is not null);
        Goal = isRow || isZero ? Goal.Image : Goal.Residual;
    }

    protected override Goal Goal { get; }

    public override void Refine(MatrixView<double> h)
    {
        Refiner.Run(h, Goal, Plan.Spec.Options.Refinements);
        if (_offsets?.Dependencies is not null)
        {
            // An error in c moves x by up to ‖A⁺‖ times as much.
            for (int v = 0; v < Count; v++)
                Refiner.Accuracies[v].Error += _offsets.Errors[v] * Factor.Original.InverseNorm;
        }

        Assess(default).ThrowIfUnconverged(Plan);
    }

    protected override Verdict Solve(in ShortData data)
    {
        if (_offsets is not null)
        {
            _offsets.Given = (data.Offset ?? data.Vectors)!.Value;
            _offsets.Dependencies = Dependencies.Of(A, Factor);
        }

        RunSevenSteps(_offsets, _result);

        Verdict verdict = new() { Truncation = _offsets?.Dependencies?.Truncation ?? 0 };
        if (!_result.IsZero)
            verdict = Assess(verdict);
        ProductTotals totals = Equation.Products.Totals;
        for (int v = 0; v < Count; v++)
        {
            double norm = _result.Output == LongOutput.Image ? totals.ImageNorm(v) : totals.ResidualNorm(v);
            verdict.AddRange(norm, -Vectors.Exponent(v));
            if (data.Residual is { } residual)
                WriteResidual(residual, v);
        }

        return verdict;
    }

    /// <summary>c − A·x.</summary>
    private void WriteResidual(DenseView residual, int v)
    {
        for (int i = 0; i < A.RealRows; i++)
        {
            DoubleDouble c = new(Vectors.Read(_offsets!.Given, i, v));
            DoubleDouble product = Equation.Products.Forward(i, v).ScaleB(-Vectors.Exponent(v));
            Vectors.Write(residual, i, v, (c - product).High);
        }
    }
}
