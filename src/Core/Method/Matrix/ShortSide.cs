using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// What a job attaches to each row of A: a ridge λ on the diagonal of A·A*, and a multiplier μ, which is a short scale
/// or the root of a short weight. The blocks never see either. A row with μ = 0 is left out.
/// </summary>
internal sealed class ShortSide
{
    private readonly DoubleDouble[] _multipliers;

    /// <param name="plan">The job.</param>
    /// <param name="scaling">Its scale or weights, if they are short.</param>
    /// <param name="longExponent">The long scaling is multiplied by 2 to this power, and the ridge with it.</param>
    public ShortSide(JobPlan plan, DenseView? scaling, int longExponent)
    {
        _multipliers = new DoubleDouble[plan.M];
        Ridge = new DoubleDouble[plan.M];
        HasRidge = plan.Spec.Ridge > 0;
        IsBare = !HasRidge && scaling is null;
        if (scaling is { } values)
            BadValues.Refuse(values, plan.Scaling!);

        bool isWeight = scaling is not null && plan.Scaling!.Role == Role.Weights;
        DoubleDouble ridge = new(Math.ScaleB(plan.Spec.Ridge, longExponent));
        for (int i = 0; i < plan.M; i++)
        {
            double value = scaling?[0, i].Real ?? 1;
            if (value == 0)
                continue;
            _multipliers[i] = isWeight ? DoubleDouble.Sqrt(value) : new(value);
            if (HasRidge && i >= plan.Spec.UnpenalisedTerms)
                Ridge[i] = ridge / new DoubleDouble(value);
        }
    }

    /// <summary>λ for each row.</summary>
    public DoubleDouble[] Ridge { get; }

    public bool HasRidge { get; }

    /// <summary>Whether nothing is attached.</summary>
    public bool IsBare { get; }

    public int RowsInUse => Enumerable.Range(0, Ridge.Length).Count(row => !IsLeftOut(row));

    public bool IsLeftOut(int row) => _multipliers[row].High == 0;

    /// <summary>
    /// A row's unit, 2^exponent/μ: a coefficient of the equilibrated row, times that, is one of the user's row.
    /// </summary>
    public DoubleDouble Unit(int row, int exponent)
    {
        DoubleDouble one = new(1);
        if (IsBare || IsLeftOut(row))
            return one.ScaleB(exponent);
        return (one / _multipliers[row]).ScaleB(exponent);
    }

    /// <summary>
    /// The size of that unit in plain precision, for norms. A row that is left out counts for nothing.
    /// </summary>
    public double UnitSize(int row, int exponent) =>
        IsLeftOut(row) ? 0 : Math.ScaleB(1, exponent) / Math.Abs(_multipliers[row].High);

    /// <summary>Zero if nothing is attached. Factor files hold it, so it can never change.</summary>
    public ulong Hash()
    {
        if (IsBare)
            return 0;
        EntryHash hash = default;
        for (int i = 0; i < Ridge.Length; i++)
        {
            // The hash skips zeros, so zero stands for the multiplier that changes nothing.
            double multiplier = _multipliers[i].High switch
            {
                1 => 0,
                0 => double.MaxValue,
                double other => other,
            };
            hash.Visit(i, 0, 0, Ridge[i].High);
            hash.Visit(i, 1, 0, multiplier);
        }

        return hash.Sum;
    }
}
