using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// A way to factor. Anything but <see cref="Direct"/> is a shortcut, and may fail where that would not.
/// </summary>
/// <param name="Route">What becomes of steps 3 and 4.</param>
/// <param name="FirstSketchSize">The first l to try.</param>
internal readonly record struct Strategy(Route Route, int FirstSketchSize)
{
    public static Strategy Direct(JobPlan plan) => new(Route.FourSteps, SketchSize.Usual(plan));

    public static Strategy Choose(JobPlan plan)
    {
        if (plan.NeedsY)
            return Direct(plan);

        CostModel cost = new(plan);
        FactorOptions options = plan.Spec.Options;
        Strategy iterative = new(Route.Iterative, cost.IterativeSketchSize);
        if (options.Method == SolveMethod.Iterative)
            return iterative;

        // A shortcut trades work in factoring for passes in refinement. So it needs refinement to run its course, and
        // the vectors to be known: a factor that is kept may meet any number of them.
        if (plan.Find(Role.Vectors) is null || options.Refinements is not null)
            return Direct(plan);
        if (options.Method == SolveMethod.Auto && cost.Iterating < cost.Inverting + Math.Min(cost.Gram, cost.Squaring))
            return iterative;
        return cost.Squaring < cost.Gram ? Direct(plan) with { Route = Route.Squaring } : Direct(plan);
    }
}

internal enum Route
{
    /// <summary>The paper's.</summary>
    FourSteps,

    /// <summary>X from A·A* itself, if R shows that A is conditioned well enough.</summary>
    Squaring,

    /// <summary>No X and no Y: conjugate gradients for each vector.</summary>
    Iterative,
}
