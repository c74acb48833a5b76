using System.Numerics;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Factors A with one sketch after another until one passes the checks. The paper's bounds hold with high
/// probability; the checks make sure that bad luck costs time and not accuracy.
/// </summary>
internal sealed class Factorizer(WideMatrix a, Strategy strategy, RankTolerance tolerance)
{
    /// <summary>Each sketch is twice the last. When four have failed, it is the matrix and not the luck.</summary>
    private const int Attempts = 4;

    /// <summary>A sketch is poor when cond(P⁻¹A) is this many times what is typical of its size.</summary>
    private const double PoorSketch = 20;

    private FactorOptions Options => a.Plan.Spec.Options;

    /// <summary>What a factor keeps of the job's options.</summary>
    public static FactorOptions OptionsUsed(WideMatrix a, int sketchSize, RankTolerance tolerance) =>
        a.Plan.Spec.Options with
        {
            SketchSize = sketchSize,
            RankTolerance = tolerance.Asked,
            IsSketchNamed = false,
            Threads = null,
            Refinements = null,
            Tolerance = null,
        };

    public static Extremes InUserUnits(WideMatrix a, Preconditioner p, InverseGram? y, Extremes equilibrated)
    {
        IEnumerable<int> rows = Enumerable.Range(0, p.R.RealRows).Select(p.RowAt);
        double[] units = [.. rows.Select(row => a.ShortSide.UnitSize(row, p.Exponents[row]))];
        if (p.Rank > 0 && units.All(unit => unit == units[0]))
            return new(equilibrated.Norm / units[0], equilibrated.InverseNorm * units[0]);
        return NormEstimate.OfMatrix(p.R, y?.V, units, a.Threads);
    }

    public Factor Run()
    {
        RequireRoom(strategy.FirstSketchSize, attempt: 0);
        Factor factor = FromSample() ?? FromSketch();
        a.Memory.Keep(factor.Bytes);
        return factor;
    }

    private Factor? FromSample()
    {
        if (strategy.SampleStride == 1 || !ColumnSample.IsPromising(a))
            return null;
        var random = PositionalRandom.Stream(Options.Seed, Attempts);
        Factor? factor = Try(new(SketchKind.Sparse, strategy.FirstSketchSize, random, strategy.SampleStride));
        return factor is not null && ColumnSample.Holds(factor, tolerance) ? factor : null;
    }

    private Factor FromSketch()
    {
        int l = strategy.FirstSketchSize;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            if (attempt > 0)
                RequireRoom(l, attempt);

            // A sketch as large as A saves nothing, so G is then the identity, and no luck is involved.
            bool isIdentity = l >= a.N;
            var random = PositionalRandom.Stream(Options.Seed, attempt);
            if (Try(isIdentity ? new(null, (int)a.N, random) : new(Options.Sketch, l, random)) is { } factor)
                return RequireRegular(factor);
            if (isIdentity)
                break;
            l = SketchSize.After(l);
        }

        throw new NotConvergedException(
            "no sketch gave a usable preconditioner: the matrix is too near a lower rank for double precision; "
            + $"a larger {a.Plan.Spec.Names.RankTolerance} drops its weakest directions");
    }

    private Factor RequireRegular(Factor factor)
    {
        if (!ErrorModel.IsSingular(factor.Equilibrated))
            return factor;
        throw new NotConvergedException(
            $"the matrix is singular to double precision at this {a.Plan.Spec.Names.RankTolerance}; "
            + "a larger one drops its weakest directions");
    }

    private void RequireRoom(int l, int attempt)
    {
        long bytes = JobMemory.Of(a).Factoring(strategy with { FirstSketchSize = l });
        if (attempt == 0)
            MemoryCheck.Require(a, bytes);
        else
            MemoryCheck.RequireForRemedy(a, bytes, $"no sketch gave a usable preconditioner, and one of size {l}");
    }

    private void RequireRoomForGram()
    {
        // R is as large as its inverse.
        long held = 2 * a.Temporaries.LiveBytes;
        MemoryCheck.Require(a, JobMemory.Of(a).Gram(Route.FourSteps), held);
    }

    private Factor? Try(SketchMatrix g) => a.Plan.Matrix.Field == Field.Real ? Try<double>(g) : Try<Complex>(g);

    private Factor? Try<T>(SketchMatrix g)
        where T : unmanaged, INumberBase<T>
    {
        using Temporaries freedOnReturn = a.Temporaries;
        Candidate<T>? candidate = strategy.Route == Route.FourSteps && !g.IsSample
            ? FourSteps.Run<T>(a, g, tolerance)
            : ShortcutSteps.Run<T>(a, g, tolerance, strategy, RequireRoomForGram);
        if (candidate is null)
            return null;
        Preconditioner p = candidate.Qr.P;
        InverseGram? y = candidate.Y;
        double typical = SketchSize.TypicalCondition(g, p.Rank);
        double condition = typical;
        if (candidate.Root is { } root)
        {
            p = p with { R = root };
            condition = 1;
        }
        else if (candidate.Y is { } found)
        {
            // X must be positive wherever the sketch was certain.
            if (found.V.Order < candidate.Qr.CertainRank)
                return null;
            int rank = DoubtfulRows.Decide(candidate.Qr, found, a.Threads);
            p = p with { R = p.R.Leading(rank) };
            y = new(found.V.Leading(rank));
            condition = NormEstimate.Condition(y.Value.V, a.Threads);
        }

        bool isSound = condition <= PoorSketch * typical && RankProbe.Confirms(a, candidate.Qr, p);
        return isSound ? Describe(candidate, p, y, condition) : null;
    }

    private Factor Describe<T>(Candidate<T> candidate, Preconditioner p, InverseGram? y, double condition)
        where T : unmanaged, INumberBase<T>
    {
        bool isSquared = candidate.Root is not null;
        InverseGram? telling = isSquared ? null : y;
        Extremes equilibrated = NormEstimate.OfMatrix(p.R, telling?.V, units: null, a.Threads);
        double rough = candidate.IsRough ? ErrorModel.OfSinglePrecision(condition) : 0;
        return new()
        {
            P = p,
            Y = y,
            Equilibrated = equilibrated,
            Original = InUserUnits(a, p, telling, equilibrated),
            PreconditionedCondition = condition,
            Contraction = ErrorModel.Contraction(equilibrated.Condition, condition, isSquared) + rough,
            Options = OptionsUsed(a, candidate.Qr.G.Size, tolerance),
            IsBare = a.Plan.IsBare,
            IsSampled = candidate.Qr.G.IsSample,
            IsRough = candidate.IsRough,
            IsSquared = isSquared,
            Square = candidate.Square,
        };
    }
}
