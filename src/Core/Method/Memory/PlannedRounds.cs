using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The rounds that a job will run if A has full rank, each with the doubles in its broadcast. They serve for their
/// sizes and cannot be run: they hold nothing longer than m.
/// </summary>
internal sealed class PlannedRounds(JobPlan plan)
{
    private const ProductTerms BothProducts = ProductTerms.Adjoint | ProductTerms.Forward;

    private static readonly Broadcast Empty = new(Values: default);

    private SketchKind Kind => plan.Spec.Options.Sketch;

    private int Components => (int)plan.Matrix.Field;

    private long SquareLength => (long)Components * plan.M * plan.M;

    private bool IsDense => plan.Matrix.Kind == MatrixKind.Dense;

    public IEnumerable<(Round Round, long BroadcastLength)> OfFactoring(Strategy strategy)
    {
        yield return (Sketch(strategy.FirstSketchSize), 0);
        if (strategy.Route != Route.Iterative)
            yield return Gram(strategy.Route);
    }

    public IEnumerable<(Round Round, long BroadcastLength)> OfApplying()
    {
        if (plan.Spec.Command == JobCommand.Leverage)
            yield return Leverage();
        if (plan.Find(Role.Vectors) is null)
            yield break;

        // The plain pass has the wider groups, and the most accurate one the more limbs.
        int realVectors = plan.Result!.Count * (int)plan.Result.Field;
        yield return (Product(BothProducts, realVectors, limbs: 1), 0);
        if (plan.Spec.Options.Refinements == 0)
            yield break;
        yield return (Product(BothProducts, realVectors, limbs: 3), 0);
        if (PassCosts.BiasedSumsPay(plan, realVectors / Components))
            yield return (Product(BothProducts | ProductTerms.Biased, realVectors, limbs: 2), 0);
    }

    public SketchRound Sketch(int l) =>
        Step1Sketch.RoundFor(plan, l >= plan.N ? new(null, (int)plan.N, default) : new(Kind, l, default));

    public (Round Round, long BroadcastLength) Gram(Route route)
    {
        if (route == Route.AccurateSquaring)
            return (Product(AccurateSquaring.OfRows, Components * plan.M, limbs: 2), 0);
        if (route == Route.Squaring)
            return (new GramRound(plan.Matrix.Field) { Rows = AllRows() }, 0);
        if (IsDense)
            return (new GramRound(plan.Matrix.Field) { Rows = AllRows(), Broadcast = Empty }, SquareLength);
        return WithEveryRow(BothProducts, limbs: 1);
    }

    /// <summary>A product with m vectors, which are broadcast.</summary>
    public (Round Round, long BroadcastLength) WithEveryRow(ProductTerms terms, int limbs)
    {
        ProductRound round = Product(terms, Components * plan.M, limbs);
        round.Broadcast = Empty;
        return (round, round.HLength);
    }

    private (Round Round, long BroadcastLength) Leverage() => IsDense
        ? (new LeverageRound { Rows = AllRows(), Broadcast = Empty }, SquareLength)
        : WithEveryRow(ProductTerms.Adjoint, limbs: 1);

    private ProductRound Product(ProductTerms terms, int realVectors, int limbs) => new()
    {
        Terms = terms,
        Limbs = limbs,
        Layout = Products.LayoutFor(plan, realVectors, limbs, isBiased: (terms & ProductTerms.Biased) != 0),
    };

    private LongArray<long> AllRows() => LongArray.Allocate<long>(plan.M);
}
