using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>A job's short inputs and the places for its short results; null for what is long or absent.</summary>
internal readonly record struct ShortData(DenseView? Vectors, DenseView? Offset, DenseView? Result, DenseView? Residual);

/// <summary>
/// Projects or solves with a factor. It holds its working memory, so that it can run again and again without allocating.
/// Each vector is multiplied by a power of two if it is far from 1, so that squares neither overflow nor underflow.
/// </summary>
internal abstract class Applier
{
    /// <summary>An offset that misses the range of the matrix by more than this share has no solution.</summary>
    protected const double Inconsistent = 1e-10;

    private const int ModerateExponent = 50;
    private const int LargestExponent = 1000;

    /// <summary>Refinement that ends above these errors has failed. An operator's products have only plain precision.</summary>
    private const double Unconverged = 1e-10, UnconvergedOperator = 1e-2;

    private readonly int[] _exponents;

    protected Applier(Rounds rounds, ShortSide side, Factor factor, int count)
    {
        (Rounds, Side, Factor, Map) = (rounds, side, factor, new(rounds.Plan));
        Refiner = new(rounds, side, factor, count * Map.Split);
        _exponents = new int[count];
    }

    /// <summary>Σ w·|r|² of the first vector, if the job wants statistics.</summary>
    public double ResidualSumOfSquares { get; protected set; }

    protected Rounds Rounds { get; }

    protected ShortSide Side { get; }

    protected Factor Factor { get; }

    protected VectorMap Map { get; }

    protected Refiner Refiner { get; }

    protected JobPlan Plan => Rounds.Plan;

    protected int Count => Refiner.H.Count;

    protected RoundParts LongParts => Plan.LongVectors is null ? RoundParts.None : RoundParts.Vectors;

    private RoundParts SplitParts => Map.Parts == 2 ? RoundParts.SplitVectors : RoundParts.None;

    public static Applier Create(Rounds rounds, ShortSide side, Factor factor) => rounds.Plan.IsWide ? new WideApplier(rounds, side, factor) : new TallApplier(rounds, side, factor);

    /// <summary>Throws unless the result is as good as the job was to make it. Whoever fixes the count of steps gets what they give.</summary>
    public static void Judge(JobPlan plan, in Verdict verdict)
    {
        if (plan.Spec.Options.Refinements is null && verdict.Shortfall > (plan.Matrix.Kind == MatrixKind.Operator || plan.Spec.Command == JobCommand.Leverage ? UnconvergedOperator : Unconverged))
            throw new NotConvergedException($"did not converge: the relative error stays near {verdict.Shortfall:0e0}, as the matrix is too ill-conditioned; a larger --rank-tol drops its weakest directions");
    }

    public Verdict Run(in ShortData data)
    {
        if (data.Vectors is { } vectors)
            VectorMap.CheckFinite(vectors, Plan.Find(Role.Vectors)!);
        if (data.Offset is { } offset)
            VectorMap.CheckFinite(offset, Plan.Find(Role.Offset)!);
        Verdict verdict = default;
        Apply(data, ref verdict);
        (verdict.Refinements, verdict.PreconditionedCondition) = (Refiner.Steps, Refiner.PreconditionedCondition);
        return verdict;
    }

    protected abstract void Apply(in ShortData data, ref Verdict verdict);

    /// <summary>The binary exponent of the size that the short input gives one of the job's vectors, or null if it is zero.</summary>
    protected virtual int? ShortExponent(in ShortData data, int vector) => null;

    /// <summary>The method's vector is the job's times 2^Exponent.</summary>
    protected int Exponent(int vector) => _exponents[vector / Map.Split];

    /// <summary>Settles the exponents and runs the first pass, A·b. That pass shows ‖b‖, so an ordinary b costs no look of its own.</summary>
    protected RoundParts Begin(in ShortData data)
    {
        Rounds.Enter(Phase.Apply);
        Refiner.H.Clear();
        bool hasLong = LongParts != RoundParts.None, isModerate = true;
        _exponents.AsSpan().Clear();
        if (hasLong)
            Evaluate();
        for (int j = 0; j < _exponents.Length; j++)
        {
            double norm = hasLong ? double.Hypot(Refiner.Products.ResidualNorm(j * Map.Split), Refiner.Products.ResidualNorm(((j + 1) * Map.Split) - 1)) : 0;
            isModerate &= norm > 0 && Math.Abs(Math.ILogB(norm)) <= ModerateExponent && !(ShortExponent(data, j) > ModerateExponent);
        }

        if (isModerate)
            return LongParts | SplitParts;
        Inspection? inspection = hasLong ? Rounds.Inspect(RoundParts.Vectors) : null;
        for (int j = 0; j < _exponents.Length; j++)
        {
            int? exponent = ShortExponent(data, j);
            if (inspection?.Largest(j) is > 0 and double largest)
                exponent = Math.Max(exponent ?? int.MinValue, Math.ILogB(largest));
            _exponents[j] = Math.Clamp(-(exponent ?? 0), -LargestExponent, LargestExponent);
        }

        if (hasLong)
            Evaluate();
        return hasLong ? LongParts | SplitParts : RoundParts.None;
    }

    /// <summary>The last pass, which writes the long output, multiplied by the sign, and leaves the final norms.</summary>
    protected void Finish(LongOutput output, double sign, RoundParts extra = RoundParts.None)
    {
        Rounds.Enter(Phase.Output);
        double[] factors = Refiner.Products.StoreFactors;
        for (int q = 0; q < factors.Length; q++)
            factors[q] = sign * Math.ScaleB(Map.Sign(q % Map.Parts), -_exponents[q / Map.Parts]);
        RoundParts parts = (output == LongOutput.Image ? RoundParts.None : LongParts) | SplitParts | RoundParts.Adjoint | RoundParts.Norms | extra;
        Refiner.Products.Run(parts, Refiner.H, Refiner.Steps == 0 ? 1 : 2, output);
        for (int v = 0; v < Count; v++)
        {
            ref Accuracy accuracy = ref Refiner.Accuracies[v];
            (accuracy.Residual, accuracy.Image) = (Refiner.Products.ResidualNorm(v) - accuracy.Bound, Refiner.Products.ImageNorm(v) - accuracy.Bound);
        }
    }

    protected void Assess(Goal goal, ref Verdict verdict)
    {
        foreach (Accuracy accuracy in Refiner.Accuracies)
            verdict.Add(accuracy.RelativeError(goal, Factor), accuracy.RelativeError(goal, Factor, floor: 1));
    }

    private void Evaluate()
    {
        double[] factors = Refiner.Products.LoadFactors;
        for (int q = 0; q < factors.Length; q++)
            factors[q] = Math.ScaleB(Map.Sign(q % Map.Parts), _exponents[q / Map.Parts]);
        Refiner.Evaluate(LongParts | SplitParts);
    }
}
