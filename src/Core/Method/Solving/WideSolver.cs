using Plumb.Data;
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
    private readonly FitCheck? _fit;
    private readonly LongResult _result;

    public WideSolver(WideMatrix a, Factor factor)
        : base(a, factor, a.Plan.Result!.Count)
    {
        bool isLstsq = Plan.Spec.Command == JobCommand.Lstsq;
        if (isLstsq || Plan.Find(Role.Offset) is not null)
            _offsets = new(a, factor.P, Vectors, Dependencies) { MustBeMet = !isLstsq };

        // A matrix of full column rank has no null space.
        bool isRow = Plan.Spec is { Command: JobCommand.Project, Onto: Subspace.Row };
        bool isZero = !isRow && _offsets is null && factor.Rank == a.N;
        _result = new(isRow ? LongOutput.Image : LongOutput.Residual, isZero, WantsForward: Plan.Residual is not null);
        Aim = isRow || isZero ? Goal.Image : Goal.Residual;
        if (isLstsq && Plan.Spec.Options.Refinements is null && Plan.Matrix.Kind != MatrixKind.Operator)
            _fit = new(a, factor, Method, _offsets!.Loaded);
    }

    public override Goal Aim { get; }

    public override void Judge()
    {
        bool fitsWell = Plan.Demand.IsRelaxed || (_fit?.Improve() ?? true);
        if (_offsets is not null && Dependencies is { IsExact: true })
        {
            for (int v = 0; v < Count; v++)
                Method.Accuracies[v].Error += _offsets.Errors[v];
        }

        Verdict verdict = Errors();
        verdict.ThrowIfUnconverged(Plan, Factor);

        // With a ridge, x can be far smaller than the image without having cancelled.
        bool isRough = A.ShortSide.HasRidge && verdict.Error > Plan.Demand.Notable;
        if (isRough || !fitsWell)
            Escalation.AskForMoreDigits(A, Factor);

        bool isInexact = Dependencies is { IsExact: false } && !A.ShortSide.HasRidge && Factor.Big?.Balance is null;
        if (isInexact && _fit is not null)
            JudgeRounding(_fit, Dependencies!);
    }

    protected override Verdict Solve(in ShortData data)
    {
        _offsets?.Given = (data.Offset ?? data.Vectors)!.Value;
        Method.Run(Vectors, _offsets, judge: this, _result);

        Verdict verdict = _result.IsZero ? default : Errors();
        for (int v = 0; v < Count; v++)
        {
            double norm = _result.Output == LongOutput.Image ? Method.ImageNorm(v) : Method.ResidualNorm(v);
            verdict.AddRange(norm, -Vectors.Exponent(v));
            if (data.Residual is { } residual)
                WriteResidual(residual, v);
        }

        return verdict;
    }

    protected override double ImageCost(in Accuracy accuracy) =>
        accuracy.MeasuredCost?.Image ?? base.ImageCost(accuracy);

    /// <summary>Only multiprecision can share the rounding out among the rows, or tell what a balance gains.</summary>
    private void JudgeRounding(FitCheck fit, Dependencies dependencies)
    {
        bool leans = fit.LeansOnRounding(dependencies);

        // An ill-posed matrix alone is no reason to ask.
        if (dependencies.GivenUp == 0 && (leans || fit.MayMissDroppedRows(dependencies)))
            Escalation.AskForMoreDigits(A, Factor);
        if (leans && Factor.Big is not null && fit.IsFarWorseThan(BigFactorizer.Balanced(A, Factor)))
            throw new RuinedFitException();
    }

    private Verdict Errors()
    {
        Verdict verdict = default;
        Assess(ref verdict, Aim, floor: A.ShortSide.HasRidge ? DoubleDouble.Rounding : Scalar.Epsilon);
        if (_offsets is null || Dependencies is null or { IsExact: true })
            return verdict;

        verdict.IsBalanced = Factor.Big?.Balance is not null;
        verdict.AddCost(verdict.IsBalanced ? 1 : Dependencies.LeftOut);
        for (int v = 0; v < Count; v++)
        {
            Accuracy accuracy = Method.Accuracies[v];
            double cost = ImageCost(accuracy) + _offsets.Errors[v];
            verdict.AddCost((accuracy with { Error = cost }).RelativeError(Aim, Factor));
        }

        return verdict;
    }

    /// <summary>c − A·x.</summary>
    private void WriteResidual(DenseView residual, int v)
    {
        for (int i = 0; i < A.RealRows; i++)
        {
            DoubleDouble c = new(Vectors.Read(_offsets!.Given, i, v));
            DoubleDouble product = Method.Forward(i, v).ScaleB(-Vectors.Exponent(v));
            Vectors.Write(residual, i, v, (c - product).High);
        }
    }
}
