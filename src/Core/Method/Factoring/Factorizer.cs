using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

internal static class Factorizer
{
    /// <summary>Above the rounding of a dependent row, and below a matrix with κ = 10¹³.</summary>
    public const double DefaultRankTolerance = 32 * Scalar.Epsilon;

    public static Factor Run(Rounds rounds, ShortSide side, Strategy strategy) => rounds.Plan.Matrix.Field == Field.Real
        ? new Factorizer<double>(rounds, side, strategy).Run()
        : new Factorizer<Complex>(rounds, side, strategy).Run();
}

/// <summary>
/// The factorization of V. Rokhlin and M. Tygert, "A fast randomized algorithm for orthogonal projection" (2009).
/// A is m×n and G is n×l: S = A·G, then S* = Q·R·Π and P = Π*·R*, then X = P⁻¹·A·A*·P⁻*, then Y = X⁻¹.
/// </summary>
internal sealed class Factorizer<T>(Rounds rounds, ShortSide side, Strategy strategy)
    where T : unmanaged, INumberBase<T>
{
    private const int Attempts = 4;

    /// <summary>A sketch is poor when cond(P⁻¹A) is this many times what a Gaussian one of its size typically gives.</summary>
    private const double PoorSketch = 20;

    /// <summary>Rounding in a long sum can lift a dependent row to this many times the tolerance.</summary>
    private const double Lift = 50;

    /// <summary>Rows within 2^±this can be multiplied by one another.</summary>
    private const int SquarableExponent = 400;

    private readonly FactorOptions _options = rounds.Plan.Spec.Options;
    private readonly double _tolerance = rounds.Plan.Spec.Options.RankTolerance ?? Factorizer.DefaultRankTolerance;

    private double Noise => Math.Max(_tolerance, Factorizer.DefaultRankTolerance);

    public Factor Run()
    {
        int l = strategy.SketchSize;
        for (int attempt = 0; attempt < Attempts; attempt++, l = Math.Min((2 * l) + 16, SketchMatrix.MaxSize))
        {
            var random = PositionalRandom.Stream(_options.Seed, attempt);
            SketchMatrix g = l >= rounds.Plan.N ? new(null, (int)rounds.Plan.N, random) : new(_options.Sketch, l, random);
            if (TryFactor(g) is { } factor)
                return factor;
            if (g.Kind is null)
                break;
        }

        throw new NotConvergedException("no sketch gave a usable preconditioner: the matrix is too near a lower rank for double precision; a larger --rank-tol drops its weakest directions");
    }

    private Factor? TryFactor(SketchMatrix g)
    {
        rounds.Enter(Phase.Sketch);
        int[] exponents = new int[rounds.Plan.M];
        MatrixView<T> sketch = Triangle.Numbers<T>(Sketcher.Run(rounds, side, g, exponents));

        rounds.Enter(Phase.Qr);
        SketchQr<T> qr = new(rounds, g, sketch, _tolerance);
        Preconditioner p = new(exponents, qr.Pivots, qr.ZeroRows, Triangle.Of(qr.R(qr.Rank, qr.Rank)));
        int certain = 0;
        while (certain < p.Rank && qr.Independence(certain) > Lift * Noise)
            certain++;

        Triangle? v = null;
        double typical = g.Kind is null ? 1 : (Math.Sqrt(g.Size) + Math.Sqrt(p.Rank)) / (Math.Sqrt(g.Size) - Math.Sqrt(Math.Max(0, p.Rank - 1))), condition = typical;
        bool squares = certain == p.Rank && MaySquare(p);
        if (!strategy.IsIterative || certain < p.Rank)
        {
            rounds.Enter(Phase.Gram);
            MatrixView<T> x = p.Rank == 0 ? default : squares ? GramMatrix.FromSquare<T>(rounds, side, p) : GramMatrix.Form(rounds, side, p, qr.Inverse.Block(0, 0, p.Rank, p.Rank));

            rounds.Enter(Phase.Invert);
            int positive = Cholesky.Factor(x, rounds.Threads);
            if (positive < certain)
                return null;
            MatrixView<T> inverse = Triangular.Inverse(x.Block(0, 0, positive, positive), rounds.Threads);
            int rank = ConfirmRank(qr, inverse, certain);
            (p, v) = (p with { R = Triangle.Of(qr.R(rank, rank)) }, Triangle.Of(inverse.Block(0, 0, rank, rank)));
            condition = NormEstimate.Condition(v.Value, rounds.Threads);
        }

        bool isGood = condition <= PoorSketch * typical && RankProbe.Confirms(rounds, side, p, qr, Noise, PositionalRandom.Stream((long)g.Random.Key, 0));
        return isGood ? Describe(p, v, g, condition, squares) : null;
    }

    private bool MaySquare(Preconditioner p) =>
        strategy.SquaringLimit > 0
        && p.Exponents.All(exponent => Math.Abs(exponent) < SquarableExponent)
        && Scalar.Epsilon * Math.Pow(NormEstimate.OfMatrix(p.R, null, null, rounds.Threads).Condition, 2) <= strategy.SquaringLimit;

    /// <summary>R⁻¹·V is the inverse of A's own triangle, free of the sketch's rounding, so it has the last word on the doubtful rows.</summary>
    private int ConfirmRank(SketchQr<T> qr, MatrixView<T> v, int certain)
    {
        MatrixView<T> doubtful = v.Block(0, certain, v.Rows, v.Columns - certain).Clone();
        Triangular.Solve(qr.R(v.Rows, v.Rows), Op.None, doubtful, rounds.Threads);
        int rank = certain;
        while (rank < v.Rows && (rank == 0 || 1 / Norms.Two(Triangle.Reals(doubtful).Column(rank - certain)) > _tolerance))
            rank++;
        return rank;
    }

    private Factor Describe(Preconditioner p, Triangle? v, SketchMatrix g, double condition, bool squared)
    {
        double[] units = [.. Enumerable.Range(0, p.R.RealRows).Select(i => p.Pivots[i / rounds.Parts]).Select(row => Math.ScaleB(1, p.Exponents[row]) / Math.Abs(side.Factors[row].High))];
        Extremes equilibrated = NormEstimate.OfMatrix(p.R, v, null, rounds.Threads);
        if (!(Scalar.Epsilon * equilibrated.InverseNorm < 0.5))
            throw new NotConvergedException("the matrix is singular to double precision at this --rank-tol; a larger one drops its weakest directions");
        double kappa = equilibrated.Condition;
        return new Factor
        {
            P = p,
            V = v,
            Equilibrated = equilibrated,
            Original = units.All(unit => unit == units[0]) && p.Rank > 0
                ? new(equilibrated.Norm / units[0], equilibrated.InverseNorm * units[0])
                : NormEstimate.OfMatrix(p.R, v, units, rounds.Threads),
            PreconditionedCondition = condition,
            Contraction = Scalar.Epsilon * (8 + (2 * kappa * Math.Sqrt(condition)) + (condition * condition) + (squared ? kappa * kappa : 0)),
            Options = _options with { SketchSize = g.Size, Threads = null, Refinements = null },
            IsPlain = side.IsPlain && rounds.Scaling.Mode == ScalingMode.None,
        };
    }
}
