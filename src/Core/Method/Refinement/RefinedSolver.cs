using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>The seven steps, with refinement between the last two.</summary>
internal sealed class RefinedSolver : IEquationSolver, IRefinement
{
    private readonly Equation _equation;
    private readonly Refiner _refiner;
    private readonly Factor _factor;

    // Of the job under way.
    private IJudge? _judge;
    private JobVectors? _vectors;
    private LongResult? _result;

    /// <param name="a">The matrix.</param>
    /// <param name="factor">Its factor, in plain precision.</param>
    /// <param name="count">The vectors.</param>
    /// <param name="vectors">What a pass needs to read b, if there is one.</param>
    public RefinedSolver(WideMatrix a, Factor factor, int count, ProductTerms vectors)
    {
        _equation = new(a, factor.P, count, vectors) { Square = factor.Square };
        _refiner = new(_equation, factor);
        _factor = factor;
    }

    public ShortVectors H => _equation.H;

    public Accuracy[] Accuracies => _refiner.Accuracies;

    public int Steps => _refiner.Steps;

    public double PreconditionedCondition => _refiner.PreconditionedCondition;

    public void Run(JobVectors b, IOffsets? offsets, IJudge judge, LongResult? result)
    {
        (_judge, _vectors, _result) = (judge, b, result);
        _refiner.Method.Run(b, offsets, refinement: this, result);
        if (result is not null)
            TakeNorms();
    }

    public void Run(ShortVectors offsets)
    {
        _equation.Reset();
        _equation.Offsets = offsets;
        _refiner.Run(_refiner.Method.Solve(_equation.FirstDefect()), Goal.Residual, steps: null);
        _equation.Products.RunResidual(ProductTerms.Adjoint | ProductTerms.Norms, H, limbs: 2);
        TakeNorms();
    }

    PassKind IRefinement.Refine(MatrixView<double> h)
    {
        Goal written = WrittenGoal();
        _refiner.Draft = written != Goal.None && CanDraft() ? (PrepareDraft(), written) : null;
        _refiner.Run(h, _judge!.Aim, _equation.A.Plan.Spec.Options.Refinements);
        _judge.Judge();

        // The error of the plain method is that of a plain last pass too.
        if (Steps == 0)
            return PassKind.Plain;
        if (written == Goal.None)
            return PassKind.DoubleDouble;
        return new OutputChooser(_equation, _factor, written).Choose(Accuracies);
    }

    public void RefineFurther() => _refiner.Continue(_judge!.Aim, steps: null);

    public void SampleTerms() => _equation.Products.RunResidual(ProductTerms.SampleOfTerms, H, limbs: 2);

    public void ReplaceH(ShortVectors shortened)
    {
        shortened.High.CopyTo(H.High);
        shortened.Low.CopyTo(H.Low);
    }

    public double ResidualNorm(int vector) => _equation.Products.Totals.ResidualNorm(vector);

    public double ImageNorm(int vector) => _equation.ImageNorm(vector);

    public DoubleDouble Forward(int row, int vector) => _equation.Products.Forward(row, vector);

    /// <summary>The long result, if the last pass has no other duty and is worth making cheaper.</summary>
    private Goal WrittenGoal()
    {
        JobPlan plan = _equation.A.Plan;
        bool onlyWrites = _result is { Output: not LongOutput.None, IsZero: false, WantsForward: false }
            && !plan.Spec.WantStatistics
            && (_judge!.Aim & Goal.Everything) == 0;
        bool matters = PassCosts.Matter(plan, _equation.Count);
        return onlyWrites && matters ? _judge!.Aim & (Goal.Residual | Goal.Image) : Goal.None;
    }

    /// <summary>
    /// Nodes keep no output. And a draft is in the job's units, where a vector far from 1 might lose digits.
    /// </summary>
    private bool CanDraft() =>
        _equation.Checkpoint is not null
        && _equation.A.HasLocalBlocks
        && !_vectors!.Exponents.AsSpan().ContainsAnyExcept(0);

    private OutputRequest PrepareDraft()
    {
        LongResult result = _result!.Value;
        ProductTerms terms = Step7MultiplyByAdjoint.Prepare(_vectors!, result, _equation.Products.StoreMultipliers);
        return new(terms, result.Output);
    }

    private void TakeNorms()
    {
        for (int v = 0; v < Accuracies.Length; v++)
            _refiner.TakeNorms(v, Accuracies[v].Error);
    }
}
