using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Asks the blocks for the upper triangle of W*·W.</summary>
internal static class GramRounds
{
    /// <summary>
    /// W = A*·Z on the independent rows, or without a Z, A* itself. After a sample this is the first pass over all of
    /// A, and the job's A·b rides on it.
    /// </summary>
    public static MatrixView<T> Run<T>(
        WideMatrix a, Preconditioner p, Broadcast? z, bool followsSample, bool isRough = false)
        where T : unmanaged
    {
        ProductRound? rider = followsSample ? Step1MultiplyByA.AsRider(a) : null;
        ReadOnlySpan<double> ofRider = rider is null ? [] : rider.Operand.Span();
        GramRound round = new(p.R.Field, rider)
        {
            Operand = LongArray.Copy<double>([.. p.IndependentRows().Cast<double>().Span(), .. ofRider]),
            Broadcast = z,
            IsRough = isRough,
        };
        LongArray<double> total = a.Run(round, a.Temporaries);
        if (rider is not null)
            a.FirstProduct = LongArray.Copy<double>(round.OfRider(total).Span());
        return round.Square<T>(total);
    }
}
