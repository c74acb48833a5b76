using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The four steps, on a sample or with a shortcut after the second, where R allows that.</summary>
internal static class ShortcutSteps
{
    /// <param name="a">The matrix.</param>
    /// <param name="g">The random matrix.</param>
    /// <param name="tolerance">What decides the rank.</param>
    /// <param name="strategy">The shortcut.</param>
    /// <param name="beforeGram">Called if the paper's step 3 is needed after all, which takes more memory.</param>
    /// <returns>Null for a sample that is of no use, or a square that is not positive.</returns>
    public static Candidate<T>? Run<T>(
        WideMatrix a, SketchMatrix g, RankTolerance tolerance, Strategy strategy, Action beforeGram)
        where T : unmanaged, INumberBase<T>
    {
        Sketch<T> s = Step1Sketch.Run<T>(a, g);
        RankedQr<T> qr = Step2PivotedQr.Run(a, s, tolerance);

        // Only the paper's Y can decide doubtful rows.
        if (strategy.Route == Route.Iterative && !qr.HasDoubtfulRows)
            return new(qr, Y: null);
        Extremes sketched = NormEstimate.OfMatrix(qr.P.R, v: null, units: null, a.Threads);
        if (g.IsSample && !ColumnSample.ShowsFullRank(qr.P, tolerance, sketched))
            return null;

        Route route = Reconsider(a, qr, strategy, sketched.Condition);
        if (route is Route.FourSteps or Route.Rough)
        {
            beforeGram();
            bool isRough = route == Route.Rough;
            return new(qr, Step4Inverse.Run(a, Step3Gram.Run(a, qr, isRough))) { IsRough = isRough };
        }

        qr.FreeInverse();
        if (route == Route.Squaring)
            return Squaring.Factor(a, qr, Squaring.Form<T>(a, qr.P, g.IsSample));
        AccurateSquare square = AccurateSquaring.Form(a, qr.P);
        Candidate<T>? candidate = Squaring.Factor(a, qr, AccurateSquaring.Rounded<T>(a, qr.P, square));
        return candidate is null ? null : candidate with { Square = square };
    }

    /// <summary>Now that R has shown κ.</summary>
    private static Route Reconsider<T>(WideMatrix a, RankedQr<T> qr, Strategy strategy, double kappa)
        where T : unmanaged, INumberBase<T>
    {
        if (strategy.Route is Route.FourSteps or Route.Iterative || qr.HasDoubtfulRows)
            return Route.FourSteps;

        bool IsOpen(Route route) => route switch
        {
            Route.Squaring => Squaring.IsSafe(qr.P, kappa),

            // It takes more memory, which only a job that planned on it has asked for.
            Route.AccurateSquaring =>
                strategy.Route == route && Squaring.IsSafe(qr.P, kappa) && PassCosts.CanBoundTerms(a, qr.P),

            // The rank of a whole sketch may rest on Y's last digits.
            Route.Rough => qr.G.IsSample,
            _ => true,
        };

        if (strategy.IsProvisional)
            return new CostModel(a.Plan).Fastest(kappa, IsOpen);
        return IsOpen(strategy.Route) ? strategy.Route : Route.FourSteps;
    }
}
