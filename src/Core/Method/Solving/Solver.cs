using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Puts a projection or a least-squares problem to the method, and judges the answer before it is written. It holds
/// its working memory, so that it can run again and again without allocating.
/// </summary>
internal abstract class Solver : IJudge
{
    private readonly DroppedRows? _dropped;

    protected Solver(WideMatrix a, Factor factor, int jobCount)
    {
        A = a;
        Factor = factor;
        _dropped = DroppedRows.Of(a, factor);
        Dependencies = DroppedRows.NeedsNullSpace(a.Plan) ? Dependencies.Of(a, factor) : null;
        Vectors = new(a.Plan, jobCount);
        Method = MethodFor(a, factor, Vectors.Count, Vectors.ReadTerms);
    }

    public Factor Factor { get; }

    public abstract Goal Aim { get; }

    protected WideMatrix A { get; }

    /// <summary>Null at full rank, and for a job that needs only the row space.</summary>
    protected Dependencies? Dependencies { get; }

    protected JobVectors Vectors { get; }

    protected IEquationSolver Method { get; }

    protected JobPlan Plan => A.Plan;

    protected int Count => Vectors.Count;

    public static Solver For(WideMatrix a, Factor factor) =>
        a.Plan.IsWide ? new WideSolver(a, factor) : new TallSolver(a, factor);

    public static IEquationSolver MethodFor(WideMatrix a, Factor factor, int count, ProductTerms vectors) =>
        factor.Big is { } big ? new BigSolver(a, factor, big.L, count) : new RefinedSolver(a, factor, count, vectors);

    public Verdict Run(in ShortData data)
    {
        if (data.Vectors is { } vectors)
            BadValues.Refuse(vectors, Plan.Find(Role.Vectors)!);
        if (data.Offset is { } offset)
            BadValues.Refuse(offset, Plan.Find(Role.Offset)!);

        Verdict verdict = Solve(data);
        verdict.Refinements = Method.Steps;
        verdict.PreconditionedCondition = Method.PreconditionedCondition;
        return verdict;
    }

    public abstract void Judge();

    protected abstract Verdict Solve(in ShortData data);

    /// <summary>What taking rows as dependent, when they are so only nearly, may have done to the image.</summary>
    protected virtual double ImageCost(in Accuracy accuracy) =>
        _dropped?.ImageCost(accuracy.EquilibratedNorm, accuracy.Residual) ?? 0;

    /// <summary>Adds the errors that are left in some results, and what dropping rows may have cost them.</summary>
    protected void Assess(ref Verdict verdict, Goal goal, double floor = Scalar.Epsilon)
    {
        foreach (Accuracy accuracy in Method.Accuracies)
        {
            double error = accuracy.RelativeError(goal, Factor, floor) + ErrorOfLastPass(accuracy, goal, floor);
            verdict.AddRelative(error, shortfall: accuracy.RelativeError(goal, Factor, floor: 1));

            // The pass that writes A*·h does not measure r.
            double cost = ImageCost(goal == Goal.Image ? accuracy with { Residual = accuracy.Size } : accuracy);
            verdict.AddCost((accuracy with { Error = cost }).RelativeError(goal, Factor, floor));
        }
    }

    /// <summary>The pass that writes a long result rounds A*·h again, which shows if the result cancels.</summary>
    private double ErrorOfLastPass(in Accuracy accuracy, Goal goal, double floor)
    {
        if (Factor.Big is not null)
            return 0;
        double terms = Factor.Equilibrated.Norm * accuracy.EquilibratedNorm;
        Accuracy rounded = accuracy with { Error = (Scalar.Epsilon * Scalar.Epsilon * terms) + accuracy.OutputError };
        return rounded.RelativeError(goal & (Goal.Residual | Goal.Image), Factor, floor);
    }
}
