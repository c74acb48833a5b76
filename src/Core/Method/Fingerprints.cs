using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>Ties a stored factor to the matrix that it was made from.</summary>
internal static class Fingerprints
{
    public static Fingerprint Take(Rounds rounds, ShortSide side)
    {
        LongArray<double> probe = LongArray.Allocate<double>(VectorGroup.Pad(rounds.RealRows));
        PositionalRandom.Stream(0, 0).Fill(probe.Span(0, rounds.RealRows), 0, 1, gaussian: false);
        LongArray<ulong> sums = rounds.Run(new Round { Kind = RoundKind.Fingerprint, PartialLength = FingerprintPass.Length, Operand = probe }).Cast<ulong>();
        return new(rounds.Plan.N, sums[0], sums[1] + (ulong)rounds.Scaling.Mode, side.Fingerprint());
    }

    public static void Verify(Factor factor, Rounds rounds, ShortSide side)
    {
        JobPlan plan = rounds.Plan;
        Fingerprint stored = factor.Fingerprint ?? default;
        if (factor.P.M != plan.M || stored.N != plan.N)
            throw new InvalidInputException(Role.Factor, $"the factor was made from another matrix, with sides {factor.P.M} and {stored.N}; this one has {plan.M} and {plan.N}");
        Fingerprint actual = Take(rounds, side);
        if (factor.P.R.Field != plan.Matrix.Field || stored.Matrix != actual.Matrix)
            throw new InvalidInputException(Role.Factor, "the factor was made from another matrix of the same size");
        if (stored != actual)
            throw new InvalidInputException(Role.Factor, "the factor was made with another scale, other weights or another ridge");
    }
}
