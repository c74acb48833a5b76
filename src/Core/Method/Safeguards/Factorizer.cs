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
            Threads = null,
            Refinements = null,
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
        int l = strategy.FirstSketchSize;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            RequireRoom(l, attempt);

            // A sketch as large as A saves nothing, so G is then the identity, and no luck is involved.
            bool isIdentity = l >= a.N;
            var random = PositionalRandom.Stream(Options.Seed, attempt);
            SketchMatrix g = isIdentity ? new(null, (int)a.N, random) : new(Options.Sketch, l, random);
            Factor? factor = a.Plan.Matrix.Field == Field.Real ? Try<double>(g) : Try<Complex>(g);
            if (factor is not null)
            {
                a.Memory.Keep(factor.Bytes);
                return factor;
            }

            if (isIdentity)
                break;
            l = SketchSize.After(l);
        }

        throw new NotConvergedException(
            "no sketch gave a usable preconditioner: the matrix is too near a lower rank for double precision; "
            + $"a larger {a.Plan.Spec.Names.RankTolerance} drops its weakest directions");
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

    private Factor? Try<T>(SketchMatrix g)
        where T : unmanaged, INumberBase<T>
    {
        using Temporaries freedOnReturn = a.Temporaries;
        Draft<T> draft = strategy.Route == Route.FourSteps
            ? FourSteps.Run<T>(a, g, tolerance)
            : ShortcutSteps.Run<T>(a, g, tolerance, strategy.Route, RequireRoomForGram);
        Preconditioner p = draft.Qr.P;
        InverseGram? y = null;
        double typical = SketchSize.TypicalCondition(g, p.Rank);
        double condition = typical;
        if (draft.Y is { } found)
        {
            // X must be positive wherever the sketch was certain.
            if (found.V.Order < draft.Qr.CertainRank)
                return null;
            int rank = DoubtfulRows.Decide(draft.Qr, found, a.Threads);
            p = p with { R = p.R.Leading(rank) };
            y = new(found.V.Leading(rank));
            condition = NormEstimate.Condition(y.Value.V, a.Threads);
        }

        bool isSound = condition <= PoorSketch * typical && RankProbe.Confirms(a, draft.Qr, p);
        return isSound ? Describe(p, y, g, condition, draft.IsSquared) : null;
    }

    private Factor Describe(Preconditioner p, InverseGram? y, SketchMatrix g, double condition, bool isSquared)
    {
        Extremes equilibrated = NormEstimate.OfMatrix(p.R, y?.V, units: null, a.Threads);
        if (ErrorModel.IsSingular(equilibrated))
        {
            throw new NotConvergedException(
                $"the matrix is singular to double precision at this {a.Plan.Spec.Names.RankTolerance}; "
                + "a larger one drops its weakest directions");
        }

        return new()
        {
            P = p,
            Y = y,
            Equilibrated = equilibrated,
            Original = InUserUnits(a, p, y, equilibrated),
            PreconditionedCondition = condition,
            Contraction = ErrorModel.Contraction(equilibrated.Condition, condition, isSquared),
            Options = OptionsUsed(a, g.Size, tolerance),
            IsBare = a.Plan.IsBare,
        };
    }
}
