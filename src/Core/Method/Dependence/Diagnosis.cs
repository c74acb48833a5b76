using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Why rows were dropped.</summary>
internal enum DependenceKind
{
    /// <summary>They follow from the others exactly. Dropping them costs nothing.</summary>
    Exact,

    /// <summary>
    /// They follow up to the rounding of the entries, and the rows that are kept are far from doing so.
    /// </summary>
    Rounded,

    /// <summary>
    /// They are within the tolerance, but may well be real directions. The result then has no sure digit.
    /// </summary>
    GivenUp,
}

/// <summary>What kind the dependencies are, by tests on A itself that no scale, weight or unit can mislead.</summary>
/// <param name="Kind">The worst among them.</param>
/// <param name="Basis">The null space, cleaned as suits that kind.</param>
/// <param name="Distance">How far the equilibrated A is from a matrix in which they are exact.</param>
/// <param name="GivenUp">How many of the dropped rows may be real directions.</param>
/// <param name="IsConfirmed">If not, a factor in multiprecision may find a higher rank, or a better basis.</param>
internal sealed record Diagnosis(DependenceKind Kind, NullBasis Basis, double Distance, int GivenUp, bool IsConfirmed)
{
    private const double Epsilon = Scalar.Epsilon;

    /// <summary>Estimates of noise are doubled, since both they and the noise are random.</summary>
    private const double Margin = 2;

    /// <summary>A remainder that rounding the entries could not hide. Exact dependencies stay far below it.</summary>
    private const double ExactRemainder = 1e-20;

    /// <summary>
    /// What is left of a dependency whose entries were computed in doubles, or printed with 15 digits.
    /// </summary>
    private const double RoundedLeftover = 4 * Epsilon;

    /// <summary>The same column by column, where the size of the terms is a rougher estimate.</summary>
    private const double RoundedRemainder = 8 * Epsilon;

    /// <summary>Even where no column stands out, a remainder is up to three times the leftover.</summary>
    private const double RemainderSlack = 4;

    /// <summary>If cleaning leaves more than this, what it took for noise may have been a real entry.</summary>
    private const double DoubtfulRemainder = 1e-10;

    /// <summary>
    /// Unless the weakest direction kept is this many times the rounding, nothing marks where the rank ends.
    /// </summary>
    private const double LeastGap = 1e3;

    /// <summary>With fewer columns than this for each row, a fit may owe its small leftover to their units.</summary>
    private const long LongRatio = 10;

    /// <summary>The fit showed clear or exact dependencies, and yet some columns do not bear that out.</summary>
    public bool IsAtOdds { get; private init; }

    /// <summary>Whether the clean basis holds in every column. The fit then gains nothing from the noise.</summary>
    public bool HoldsWhenClean { get; private init; }

    public static Diagnosis Of(WideMatrix a, Preconditioner p, RankTolerance tolerance, NullVectors found)
    {
        // A ridge leaves no direction undecided, so whatever was dropped beside one is lost.
        bool hasRidge = a.ShortSide.HasRidge;
        bool isOperator = a.Plan.Matrix.Kind == MatrixKind.Operator;
        int inexact = found.Leftovers.Count(left => left > Margin * found.Rounding);
        bool looksExact = inexact == 0 && !isOperator && !hasRidge;
        if (looksExact && AsExact(a, p, found) is { } exact)
            return exact;

        double left = found.Leftovers.Max();
        double distance = Margin * Math.Max(Math.Max(left, found.Rounding), Epsilon);
        bool looksRounded = !hasRidge && HasGap(distance, found) && left <= RoundedLeftover;
        bool isTolerated = isOperator || left <= tolerance.Value;
        Diagnosis? rounded = looksRounded && isTolerated ? AsRounded(a, p, found, distance) : null;
        if (rounded is not null && (rounded.IsConfirmed || !isOperator))
        {
            // What only light columns contradict may still be exact, with coefficients below the noise of the fit.
            bool isSettled = rounded.IsConfirmed && !looksExact && tolerance.Value >= Epsilon;
            return rounded with { IsConfirmed = isSettled, IsAtOdds = looksExact };
        }

        // Only what a fit has shown to be exact, and no column contradicts, is left out of the count.
        NullBasis basis = new(a, p, found, imageNoise: 0, weakShare: Math.Sqrt(distance));
        bool isCountSure = inexact > 0 && !isOperator && !hasRidge && !looksRounded;
        bool isFitSure = isCountSure && !a.LongScaling.IsPresent && found.Rounding < Epsilon;
        bool isConfirmed = isFitSure && (tolerance.IsRaised || HoldsInEveryColumn());
        return new(DependenceKind.GivenUp, basis, distance, isCountSure ? inexact : p.DependentRows, isConfirmed)
        {
            IsAtOdds = looksRounded,
        };

        // A raised tolerance is meant for the rows as they are, and needs no such test.
        bool HoldsInEveryColumn() =>
            Remainder.Of(a, basis.Fitted, found.Exponents).Max() <= RemainderSlack * tolerance.Value;
    }

    /// <summary>Whether the rows that are kept are far from dependent, beside rows at that distance.</summary>
    public static bool HasGap(double distance, NullVectors found) => LeastGap * distance * found.InverseNorm <= 1;

    private static Diagnosis? AsExact(WideMatrix a, Preconditioner p, NullVectors found)
    {
        NullBasis basis = new(a, p, found, Margin * found.Rounding, weakShare: 0);
        if (!(Remainder.Of(a, basis.Clean, found.Exponents).Max() <= ExactRemainder))
            return null;
        return new(DependenceKind.Exact, basis, Distance: 0, GivenUp: 0, IsConfirmed: true) { HoldsWhenClean = true };
    }

    private static Diagnosis? AsRounded(WideMatrix a, Preconditioner p, NullVectors found, double distance)
    {
        NullBasis basis = new(a, p, found, distance, weakShare: Math.Sqrt(distance));
        double[] remainders = Remainder.Of(a, basis.Clean, found.Exponents);
        double ofClean = remainders.Max();

        // The noise of the rows that take no part offsets that of the others, so the clean basis may hold less well.
        bool isCleanEnough = ofClean <= basis.LargestNoise || basis.LeftOut > 0;
        if (ofClean > RoundedRemainder && isCleanEnough)
            remainders = [.. remainders.Zip(Remainder.Of(a, basis.Fitted, found.Exponents), Math.Min)];
        bool holds = remainders.Max() <= RoundedRemainder;
        if (!holds && !HoldsWithinNoise())
            return null;
        bool isLong = a.N >= LongRatio * a.M;
        bool isConfirmed = ofClean <= DoubtfulRemainder && basis.LeftOut == 0 && (holds || isLong);
        return new(DependenceKind.Rounded, basis, distance, GivenUp: 0, isConfirmed)
        {
            HoldsWhenClean = ofClean <= Epsilon,
        };

        // Some columns of a sparse matrix meet only small coefficients, whose noise is then most of what is left.
        // It is allowed for, up to the rounding of the whole column, as long as half the digits still cancel.
        bool HoldsWithinNoise()
        {
            if (ofClean > Math.Sqrt(Epsilon))
                return false;
            double[] norms = [.. Enumerable.Range(0, basis.Clean.Count).Select(basis.Clean.Norm)];
            double Allowance(int row, int k) => Math.Min(basis.Noise[row, k] / Epsilon, norms[k]);
            return Remainder.Of(a, basis.Clean, found.Exponents, Allowance).Max() <= RoundedRemainder;
        }
    }
}
