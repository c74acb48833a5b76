using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The diagonal of the projector: the squared norms of the rows of A*·K, whose columns are orthonormal. In plain
/// precision, K = P⁻*·V leaves the error of one plain solve.
/// </summary>
internal static class Leverage
{
    public static Verdict Run(WideMatrix a, Factor factor)
    {
        Verdict verdict = new() { PreconditionedCondition = factor.PreconditionedCondition };
        verdict.AddCost(DroppedRows.Of(a, factor)?.ImageCost(coefficients: 0, residual: 2) ?? 0);

        // Each score is a sum of squares, which rounds.
        double summing = (2 + Math.Sqrt(factor.Rank)) * Scalar.Epsilon;
        if (factor.Rank > 0 && factor.Big is { } big)
        {
            verdict.AddRelative(factor.Contraction + summing, factor.Contraction);
            WriteInMultiprecision(a, factor.P, big.L);
        }
        else if (factor.Rank > 0 && PlainPrecision.WouldShow(a, PlainPrecision.Error(a, factor)))
        {
            MemoryCheck.Require(a, JobMemory.Of(a).RefiningLeverages());
            using Temporaries temporaries = new();
            (ShortVectors k, double error) = RefinedOrthonormaliser.Of(a, factor, temporaries);
            verdict.AddRelative(error + summing, error);
            verdict.ThrowIfUnconverged(a.Plan, factor);
            a.Monitor.Enter(Phase.Output);
            Products products = new(a, factor.P.Exponents, k.Count) { Broadcasts = true, Buffers = temporaries };
            products.RunResidual(ProductTerms.Adjoint, k, limbs: 2, LongOutput.Squares);
        }
        else
        {
            // Failure goes by ε·‖A⁺‖, what rounding the rows alone would do; the model's estimate is reported.
            double error = PlainPrecision.Error(a, factor);
            verdict.AddRelative(error, shortfall: Scalar.Epsilon * factor.Equilibrated.InverseNorm);
            verdict.ThrowIfUnconverged(a.Plan, factor);
            WritePlain(a, factor);
        }

        return verdict;
    }

    private static void WritePlain(WideMatrix a, Factor factor)
    {
        a.Monitor.Enter(Phase.Output);
        Preconditioner p = factor.P;
        using Temporaries temporaries = new();
        MatrixView<double> z = factor.Orthonormaliser(a.Threads, temporaries);
        if (a.Plan.Matrix.Kind == MatrixKind.Dense && p.Rank > 0)
        {
            Broadcast triangle = new(p.MultiplyRows(z, p.Multiplier, temporaries).Values);
            temporaries.Free(z);
            a.Run(new LeverageRound { Rows = p.IndependentRows(), Broadcast = triangle });
            return;
        }

        // A matrix of rank 0 gets one vector of zeros.
        MatrixView<double> h = temporaries.Matrix<double>(a.RealRows, Math.Max(1, p.Rank));
        Step6PermuteBack.Run(p, z, into: h);
        temporaries.Free(z);
        Products products = new(a, p.Exponents, h.Columns) { Broadcasts = true, Buffers = temporaries };
        products.RunImage(ProductTerms.None, h, LongOutput.Squares);
    }

    /// <summary>K = L⁻*.</summary>
    private static void WriteInMultiprecision(WideMatrix a, Preconditioner p, BigTriangle l)
    {
        MemoryCheck.Require(a, JobMemory.Of(a).MultiprecisionLeverages(l.Digits));
        a.Monitor.Enter(Phase.Output);
        var k = new BigFloat[p.Rank][];
        Team.For(p.Rank, a.Threads, v =>
        {
            a.Monitor.Cancellation.ThrowIfCancellationRequested();
            var column = new BigFloat[l.Order];
            column[v * a.Components] = BigFloat.Of(1);
            l.SolveAdjoint(column, new(l.Digits));
            k[v] = new BigFloat[a.RealRows];
            for (int i = 0; i < column.Length; i++)
                k[v][p.RealRowAt(i)] = column[i];
        });
        new BigProducts(a, p.Exponents, p.Rank, l.Digits).Run(ProductTerms.Adjoint, k, LongOutput.Squares);
    }
}
