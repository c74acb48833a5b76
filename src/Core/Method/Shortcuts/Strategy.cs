using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// A way to factor. Anything but <see cref="Direct"/> is a shortcut, and may fail where that would not.
/// </summary>
/// <param name="Route">What becomes of steps 3 and 4.</param>
/// <param name="FirstSketchSize">The first l to try.</param>
/// <param name="SampleStride">Above 1, a sample of one column in so many is tried before that.</param>
internal readonly record struct Strategy(Route Route, int FirstSketchSize, int SampleStride = 1)
{
    /// <summary>Whether the route is a guess, to be weighed again once R has shown κ.</summary>
    public bool IsProvisional { get; init; }

    public static Strategy Direct(JobPlan plan) => new(Route.FourSteps, SketchSize.Usual(plan));

    public static Strategy Choose(JobPlan plan)
    {
        CostModel cost = new(plan);
        FactorOptions options = plan.Spec.Options;
        Strategy iterative = new(Route.Iterative, cost.IterativeSketchSize);
        if (options.Method == SolveMethod.Iterative && !plan.NeedsY)
            return iterative;

        // A shortcut leans on refinement running its course, and a factor that is kept may meet any vectors.
        bool asksForPaper = options.IsSketchNamed || options.Sketch != SketchKind.Sparse;
        if (plan.Spec.Command == JobCommand.Factor || options.Refinements is not null || asksForPaper)
            return Direct(plan);

        int stride = options.SketchSize is null ? ColumnSample.Stride(plan) : 1;
        Strategy sampled = Direct(plan) with { SampleStride = stride };
        if (plan.NeedsY)
            return sampled;
        if (options.Method == SolveMethod.Auto && cost.PrefersIterating(isSampled: stride > 1))
            return iterative;

        Route route = cost.Fastest(CostModel.UsualCondition, _ => true);
        return sampled with { Route = route, IsProvisional = route != Route.FourSteps };
    }
}

internal enum Route
{
    /// <summary>The paper's.</summary>
    FourSteps,

    /// <summary>The same with X summed in single precision, which costs little accuracy where ε·κ is large.</summary>
    Rough,

    /// <summary>A·A* itself, if R shows that A is conditioned well enough.</summary>
    Squaring,

    /// <summary>The same with A·A* in double-double, which spares refinement its passes.</summary>
    AccurateSquaring,

    /// <summary>No X and no Y: conjugate gradients for each vector.</summary>
    Iterative,
}
