using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The diagonal of the projector: the squared norms of the rows of A*·P⁻*·V. It is not refined, so its error is near ε·κ.</summary>
internal static class Leverage
{
    public static Verdict Run(Rounds rounds, ShortSide side, Factor factor)
    {
        Verdict verdict = new() { PreconditionedCondition = factor.PreconditionedCondition };
        verdict.Add(factor.Contraction, Scalar.Epsilon * factor.Equilibrated.InverseNorm);
        Applier.Judge(rounds.Plan, verdict);
        rounds.Enter(Phase.Output);
        MatrixView<double> z = factor.Orthonormaliser(rounds.Threads);
        if (rounds.Plan.Matrix.Kind == MatrixKind.Dense && factor.Rank > 0)
        {
            rounds.Run(GramMatrix.DenseRound(RoundKind.Leverage, factor.P, z));
            return verdict;
        }

        // A matrix of rank 0 gets one vector of zeros.
        MatrixView<double> h = MatrixView.Allocate<double>(rounds.RealRows, Math.Max(1, factor.Rank));
        factor.P.Spread(z, h.Block(0, 0, h.Rows, factor.Rank));
        new Products(rounds, side, factor.P.Exponents, h.Columns) { Broadcasts = true }.Run(RoundParts.Adjoint, h, LongOutput.Squares);
        return verdict;
    }
}
