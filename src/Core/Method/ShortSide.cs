using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// What a job attaches to each row of A: a ridge λ on the diagonal of A·A*, and a factor μ from short weights or a short scale.
/// The blocks never see either. A row with μ = 0 is left out.
/// </summary>
internal sealed class ShortSide
{
    public ShortSide(Rounds rounds, IReadOnlyDictionary<Role, DenseView> operands)
    {
        JobPlan plan = rounds.Plan;
        OperandPlan? scaling = (plan.Find(Role.Scale) ?? plan.Find(Role.Weights)) is { IsLong: false } found ? found : null;
        (Ridge, Factors) = (new DoubleDouble[plan.M], new DoubleDouble[plan.M]);
        HasRidge = plan.Spec.Ridge > 0;
        IsPlain = !HasRidge && scaling is null;
        double ridge = Math.ScaleB(plan.Spec.Ridge, rounds.Scaling.Exponent);
        for (int i = 0; i < plan.M; i++)
        {
            double value = scaling is null ? 1 : operands[scaling.Role][0, i].Real;
            bool isWeight = scaling?.Role == Role.Weights;
            if (!double.IsFinite(value) || (isWeight && value < 0))
                throw Rounds.BadValue(scaling!.Role, scaling.Axis, (0, i, value));
            if (value == 0)
                continue;
            Factors[i] = isWeight ? DoubleDouble.Sqrt(value) : new(value);
            if (HasRidge && i >= plan.Spec.UnpenalisedTerms)
                Ridge[i] = new DoubleDouble(ridge) / new DoubleDouble(value);
        }
    }

    public DoubleDouble[] Ridge { get; }

    public DoubleDouble[] Factors { get; }

    public bool HasRidge { get; }

    public bool IsPlain { get; }

    public bool IsLeftOut(int row) => Factors[row].High == 0;

    /// <summary>Zero if there is nothing attached.</summary>
    public ulong Fingerprint()
    {
        Blocks.EntryHash hash = default;
        for (int i = 0; !IsPlain && i < Ridge.Length; i++)
        {
            hash.Visit(i, 0, 0, Ridge[i].High);
            hash.Visit(i, 1, 0, Factors[i].High == 1 ? 0 : IsLeftOut(i) ? double.MaxValue : Factors[i].High);
        }

        return hash.Sum;
    }
}
