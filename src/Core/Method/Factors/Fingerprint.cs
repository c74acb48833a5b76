using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Ties a stored factor to what it was made from, by hashes of the matrix and of what was attached.</summary>
internal readonly record struct Fingerprint(long N, ulong Matrix, ulong LongScaling, ulong ShortSide)
{
    public static Fingerprint Of(WideMatrix a)
    {
        LongArray<double> probe = LongArray.Allocate<double>(VectorGroup.Pad(a.RealRows));
        PositionalRandom.Stream(0, 0).Fill(probe.Span(0, a.RealRows), 0, 1, gaussian: false);
        LongArray<double> sums = a.Run(new FingerprintRound { Operand = probe });

        // The mode tells a scale from weights with the same values.
        ulong scaling = FingerprintRound.ScalingSum(sums) + (ulong)a.LongScaling.Mode;
        return new(a.N, FingerprintRound.MatrixSum(sums), scaling, a.ShortSide.Hash());
    }

    /// <summary>Throws unless the factor was made from this matrix.</summary>
    public static void Verify(Factor factor, WideMatrix a)
    {
        Fingerprint stored = factor.Fingerprint ?? default;
        if (factor.P.M != a.M || stored.N != a.N)
        {
            throw Mismatch(
                $"from another matrix, with sides {factor.P.M} and {stored.N}; this one has {a.M} and {a.N}");
        }

        Fingerprint actual = Of(a);
        if (factor.P.R.Field != a.Plan.Matrix.Field || stored.Matrix != actual.Matrix)
            throw Mismatch("from another matrix of the same size");
        if (stored != actual)
            throw Mismatch("with another scale, other weights or another ridge");
    }

    private static InvalidInputException Mismatch(string how) => new(Role.Factor, $"the factor was made {how}");
}
