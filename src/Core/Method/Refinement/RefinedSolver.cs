using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The seven steps, with refinement between the last two.</summary>
internal sealed class RefinedSolver : IEquationSolver, IRefinement
{
    private readonly Equation _equation;
    private readonly Refiner _refiner;
    private IJudge? _judge;

    /// <param name="a">The matrix.</param>
    /// <param name="factor">Its factor, in plain precision.</param>
    /// <param name="count">The vectors.</param>
    /// <param name="vectors">What a pass needs to read b, if there is one.</param>
    public RefinedSolver(WideMatrix a, Factor factor, int count, ProductTerms vectors)
    {
        _equation = new(a, factor.P, count, vectors);
        _refiner = new(_equation, factor);
    }

    public ShortVectors H => _equation.H;

    public Accuracy[] Accuracies => _refiner.Accuracies;

    public int Steps => _refiner.Steps;

    public double PreconditionedCondition => _refiner.PreconditionedCondition;

    public void Run(JobVectors b, IOffsets? offsets, IJudge judge, LongResult? result)
    {
        _judge = judge;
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

    void IRefinement.Refine(MatrixView<double> h)
    {
        _refiner.Run(h, _judge!.Aim, _equation.A.Plan.Spec.Options.Refinements);
        _judge.Judge();
    }

    public void RefineFurther() => _refiner.Continue(_judge!.Aim, steps: null);

    public void SampleTerms() => _equation.Products.RunResidual(ProductTerms.SampleOfTerms, H, limbs: 2);

    public void ReplaceH(ShortVectors shortened)
    {
        shortened.High.CopyTo(H.High);
        shortened.Low.CopyTo(H.Low);
    }

    public double ResidualNorm(int vector) => _equation.Products.Totals.ResidualNorm(vector);

    public double ImageNorm(int vector) => _equation.Products.Totals.ImageNorm(vector);

    public DoubleDouble Forward(int row, int vector) => _equation.Products.Forward(row, vector);

    private void TakeNorms()
    {
        for (int v = 0; v < Accuracies.Length; v++)
            _refiner.TakeNorms(v, Accuracies[v].Error);
    }
}
