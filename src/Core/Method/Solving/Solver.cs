using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Puts a projection or a least-squares problem to the seven steps, and judges the answer before it is written. It
/// holds its working memory, so that it can run again and again without allocating.
/// </summary>
internal abstract class Solver : IRefinement
{
    /// <summary>An offset that misses the range by more than this share is wrong, and not merely rounded.</summary>
    protected const double Inconsistent = 1e-10;

    protected Solver(WideMatrix a, Factor factor, int jobCount)
    {
        A = a;
        Factor = factor;
        Vectors = new(a.Plan, jobCount);
        Equation = new(a, factor.P, Vectors.Count, Vectors.ReadTerms);
        Refiner = new(Equation, factor);
    }

    public Factor Factor { get; }

    protected WideMatrix A { get; }

    protected JobVectors Vectors { get; }

    protected Equation Equation { get; }

    protected Refiner Refiner { get; }

    protected JobPlan Plan => A.Plan;

    protected int Count => Vectors.Count;

    protected abstract Goal Goal { get; }

    public static Solver For(WideMatrix a, Factor factor) =>
        a.Plan.IsWide ? new WideSolver(a, factor) : new TallSolver(a, factor);

    public Verdict Run(in ShortData data)
    {
        if (data.Vectors is { } vectors)
            BadValues.Refuse(vectors, Plan.Find(Role.Vectors)!);
        if (data.Offset is { } offset)
            BadValues.Refuse(offset, Plan.Find(Role.Offset)!);

        Verdict verdict = Solve(data);
        verdict.Refinements = Refiner.Steps;
        verdict.PreconditionedCondition = Refiner.PreconditionedCondition;
        return verdict;
    }

    public abstract void Refine(MatrixView<double> h);

    /// <summary>Σ w·|r|² over the last run's vectors, in the job's units.</summary>
    public double ResidualSumOfSquares()
    {
        double sum = 0;
        for (int v = 0; v < Count; v++)
        {
            int exponent = Vectors.Exponent(v) + (A.LongScaling.Exponent / 2);
            sum += Math.Pow(Math.ScaleB(Equation.Products.Totals.ResidualNorm(v), -exponent), 2);
        }

        return sum;
    }

    protected abstract Verdict Solve(in ShortData data);

    protected void RunSevenSteps(IOffsets? offsets, LongResult? result)
    {
        Refiner.Method.Run(Vectors, offsets, refinement: this, result);
        if (result is null)
            return;
        for (int v = 0; v < Count; v++)
            Refiner.TakeNorms(v, Refiner.Accuracies[v].Error);
    }

    /// <summary>The verdict with the errors that refinement has left.</summary>
    protected Verdict Assess(Verdict verdict)
    {
        foreach (Accuracy accuracy in Refiner.Accuracies)
            verdict.AddRelative(accuracy.RelativeError(Goal, Factor), accuracy.RelativeError(Goal, Factor, floor: 1));
        return verdict;
    }
}
