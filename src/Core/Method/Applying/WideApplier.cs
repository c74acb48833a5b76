using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Jobs on A itself, whose results are long. The nearest point to b of {x : A·x = c} is r = b + A*·h.
/// With c = 0 that is the projection onto the null space, and with b = 0 the solution of least norm.
/// </summary>
internal sealed class WideApplier : Applier
{
    private readonly ShortVectors? _c;

    public WideApplier(Rounds rounds, ShortSide side, Factor factor)
        : base(rounds, side, factor, rounds.Plan.Result!.Count) =>
        _c = Plan.Spec.Command == JobCommand.Lstsq || Plan.Find(Role.Offset) is not null ? new(rounds.RealRows, Count) : null;

    protected override void Apply(in ShortData data, ref Verdict verdict)
    {
        Dependencies? dependencies = _c is not null && Factor.Rank < Plan.M ? Factor.FindDependencies(Rounds, Side) : null;
        RoundParts parts = Begin(data);
        DenseView? c = data.Offset ?? data.Vectors;
        double[]? rangeErrors = dependencies is null ? null : new double[Count];
        for (int v = 0; c is not null && v < Count; v++)
        {
            for (int i = 0; i < _c!.Rows; i++)
                _c[i, v] = new(Side.IsLeftOut(Map.Entry(i)) ? 0 : Math.ScaleB(Map.Read(c.Value, i, v), Exponent(v) + RowExponent(i)));
            if (dependencies is not null)
                rangeErrors![v] = KeepSolvablePart(dependencies, v, mustBeWhole: data.Offset is not null) * Factor.Original.InverseNorm;
        }

        // A matrix of full column rank has no null space, and its zeros are better exact than nearly so.
        bool isRow = Plan.Spec.Command == JobCommand.Project && Plan.Spec.Onto == Subspace.Row, isZero = !isRow && c is null && Factor.Rank == Plan.N;
        Goal goal = isRow || isZero ? Goal.Image : Goal.Residual;
        Refiner.Solve(parts, _c, goal, Plan.Spec.Options.Refinements);
        for (int v = 0; rangeErrors is not null && v < Count; v++)
            Refiner.Accuracies[v].Bound += rangeErrors[v];
        Verdict early = default;
        Assess(goal, ref early);
        Judge(Plan, early);

        Finish(isRow ? LongOutput.Image : LongOutput.Residual, isZero ? 0 : isRow ? -1 : 1, data.Residual is null ? RoundParts.None : RoundParts.Forward);
        verdict.Truncation = dependencies?.Truncation ?? 0;
        if (!isZero)
            Assess(goal, ref verdict);
        for (int v = 0; v < Count; v++)
        {
            verdict.AddRange(isRow ? Refiner.Products.ImageNorm(v) : Refiner.Products.ResidualNorm(v), -Exponent(v));
            for (int i = 0; data.Residual is { } residual && i < Rounds.RealRows; i++)
                Map.Write(residual, i, v, (new DoubleDouble(Map.Read(c!.Value, i, v)) - Refiner.Products.Forward(i, v).ScaleB(-Exponent(v))).High);
        }
    }

    protected override int? ShortExponent(in ShortData data, int vector)
    {
        if ((data.Offset ?? data.Vectors) is not { } c)
            return null;
        int? largest = null;
        for (int v = vector * Map.Split; v < (vector + 1) * Map.Split; v++)
        {
            for (int i = 0; i < Rounds.RealRows; i++)
            {
                if (Map.Read(c, i, v) is not 0 and double value && !Side.IsLeftOut(Map.Entry(i)))
                    largest = Math.Max(largest ?? int.MinValue, Math.ILogB(value) + RowExponent(i));
            }
        }

        return largest;
    }

    /// <summary>The right-hand side is scaled as its row of the matrix is.</summary>
    private int RowExponent(int row) => Factor.P.Exponents[Map.Entry(row)] + Rounds.Scaling.Exponent;

    /// <summary>Replaces c by its projection onto the range of A, orthogonal in the user's units. Returns the error of that in those units.</summary>
    private double KeepSolvablePart(Dependencies dependencies, int v, bool mustBeWhole)
    {
        ShortVectors c = _c!;
        double[] before = c.High.Column(v).ToArray();
        double size = Norms.Two(before);
        for (int i = 0; i < c.Rows; i++)
            c[i, v] /= dependencies.Units[Map.Entry(i)];
        double error = dependencies.Remove(c, v);
        for (int i = 0; i < c.Rows; i++)
        {
            c[i, v] *= dependencies.Units[Map.Entry(i)];
            before[i] -= c.High[i, v];
        }

        if (mustBeWhole && Norms.Two(before) > Inconsistent * size)
            throw new InvalidInputException(Role.Offset, $"no x satisfies Ax = c: the rows of A are dependent, and offset {(v / Map.Split) + 1} contradicts them");
        return error;
    }
}
