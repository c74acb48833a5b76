using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The diagonal of the projector: the squared norms of the rows of A*·P⁻*·V, whose columns are orthonormal. It is not
/// refined, so its error is that of one plain solve.
/// </summary>
internal static class Leverage
{
    public static Verdict Run(WideMatrix a, Factor factor)
    {
        // Failure goes by ε·‖A⁺‖, what rounding the rows alone would do; the model's estimate is reported.
        Verdict verdict = new() { PreconditionedCondition = factor.PreconditionedCondition };
        verdict.AddRelative(factor.Contraction, shortfall: Scalar.Epsilon * factor.Equilibrated.InverseNorm);
        verdict.ThrowIfUnconverged(a.Plan);

        a.Monitor.Enter(Phase.Output);
        Preconditioner p = factor.P;
        MatrixView<double> z = factor.Orthonormaliser(a.Threads);
        if (a.Plan.Matrix.Kind == MatrixKind.Dense && p.Rank > 0)
        {
            Broadcast triangle = Broadcast.Of(p.MultiplyRows(z, p.Multiplier).Values);
            a.Run(new LeverageRound { Rows = p.IndependentRows(), Broadcast = triangle });
            return verdict;
        }

        // A matrix of rank 0 gets one vector of zeros.
        MatrixView<double> h = MatrixView.Allocate<double>(a.RealRows, Math.Max(1, p.Rank));
        Step6PermuteBack.Run(p, z, into: h);
        Products products = new(a, p.Exponents, h.Columns) { Broadcasts = true };
        products.RunImage(ProductTerms.None, h, LongOutput.Squares);
        return verdict;
    }
}
