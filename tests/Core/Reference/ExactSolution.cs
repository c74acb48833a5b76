namespace Plumb.Core.Tests;

/// <summary>The X of least norm that minimises Σ wᵢ·|(A·X − B)ᵢ|² + ridge·‖X‖², as Numerators/Denominator.</summary>
/// <param name="Rank">Of A without the rows of weight 0, or the short side with a ridge.</param>
internal sealed record ExactSolution(ExactMatrix Numerators, Dyadic Denominator, int Rank)
{
    public static ExactSolution Of(ExactMatrix a, ExactMatrix b, double[] weights, double ridge)
    {
        ExactMatrix Weighted(ExactMatrix x) => x.Map((i, _, entry) => entry * weights[i]);
        ExactMatrix WithRidge(ExactMatrix x) => x.Map((i, j, entry) => i == j ? entry + ridge : entry);

        a = a.Map((i, _, entry) => weights[i] == 0 ? 0 : entry);
        var adjoint = a.Transposed;
        if (a.Rows >= a.Columns)
        {
            var normal = WithRidge(adjoint * Weighted(a));
            var right = adjoint * Weighted(b);
            var solution = Eliminate(normal, right);

            // The solution of least norm lies in the range of the normal matrix.
            return solution.Rank == a.Columns ? solution : Eliminate(normal * normal, right).Times(normal);
        }

        // It lies in the range of A* too.
        var gram = a * adjoint;
        var multipliers = Eliminate(WithRidge(Weighted(gram)), Weighted(b));
        if (ridge == 0 && multipliers.Rank < a.Rows)
            multipliers = Eliminate(gram * Weighted(gram), gram * Weighted(b));
        return multipliers.Times(adjoint);
    }

    public ExactSolution Times(ExactMatrix left) => this with { Numerators = left * Numerators };

    /// <summary>B − X.</summary>
    public ExactSolution TakenFrom(ExactMatrix b) => this with { Numerators = (b * Denominator) - Numerators };

    /// <summary>
    /// Bareiss's fraction-free elimination. No principal minor is negative, so a pivot of zero marks an unknown that is
    /// not needed.
    /// </summary>
    private static ExactSolution Eliminate(ExactMatrix square, ExactMatrix right)
    {
        int m = square.Rows;
        var system = ExactMatrix.Of(m, m + right.Columns, (i, j) => j < m ? square[i, j] : right[i, j - m]);
        HashSet<int> pivots = [];
        Dyadic previous = 1;
        for (int k = 0; k < m; k++)
        {
            if (system[k, k].IsZero)
                continue;
            foreach (int i in Enumerable.Range(0, m).Where(i => i != k))
            {
                for (int j = k + 1; j < system.Columns; j++)
                {
                    Dyadic minor = (system[k, k] * system[i, j]) - (system[i, k] * system[k, j]);
                    system[i, j] = minor.DivideExactly(previous);
                }
            }

            previous = system[k, k];
            pivots.Add(k);
        }

        return new(right.Map((i, j, _) => pivots.Contains(i) ? system[i, m + j] : default), previous, pivots.Count);
    }
}
