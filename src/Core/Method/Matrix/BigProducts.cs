using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>What <see cref="Products"/> does, in numbers of many digits. A has stored entries.</summary>
/// <param name="a">The matrix.</param>
/// <param name="exponents">Row i is equilibrated by 2^exponents[i].</param>
/// <param name="count">The vectors.</param>
/// <param name="digits">The precision.</param>
internal sealed class BigProducts(WideMatrix a, int[] exponents, int count, int digits)
{
    private BigProductRound? _round;
    private LongArray<double> _total;

    /// <summary>Powers of two for the rows, if the columns are to be balanced. The output is not.</summary>
    public int[]? Balance { get; init; }

    /// <inheritdoc cref="BigProductRound.Perturbation"/>
    public int Perturbation { get; set; }

    public double[] LoadMultipliers { get; } = new double[count * a.Components];

    public double[] StoreMultipliers { get; } = new double[count * a.Components];

    /// <summary>A pass with r = b − A*·h. Each vector of h has an entry for every real row.</summary>
    public void Run(ProductTerms terms, BigFloat[][] h, LongOutput output = LongOutput.None)
    {
        double[] powers = [.. exponents, .. new double[a.RealRows - a.M]];
        IEnumerable<double> balance = Balance?.Select(power => Math.ScaleB(1, power)) ?? [];
        _round = new(terms, a.RealRows, LoadMultipliers.Length, digits, output)
        {
            Operand = LongArray.Copy<double>([.. LoadMultipliers, .. StoreMultipliers, .. powers, .. balance]),
            Perturbation = Perturbation,
        };
        if (_round.Has(ProductTerms.Adjoint))
            Pack(_round, h);
        _total = a.Run(_round);
    }

    /// <summary>‖r‖, weighted.</summary>
    public double ResidualNorm(int vector) =>
        Math.Sqrt(RealVectors(vector).Sum(v => BigProductRound.ResidualSquares(_total, v)));

    /// <summary>‖A*·h‖.</summary>
    public double ImageNorm(int vector) =>
        Math.Sqrt(RealVectors(vector).Sum(v => BigProductRound.ImageSquares(_total, v)));

    /// <summary>Adds one real row of the last pass's A·r, equilibrated.</summary>
    public void AddForward(BigSum sum, int row, int vector)
    {
        BigProductRound round = _round ?? throw new InvalidOperationException("No pass has run.");
        sum.AddWindow(round.Forward(_total, row, vector * a.Components), round.Top, negate: false);

        // (p + iq)(x + iy) = (px − qy) + i(qx + py), where p and q are a pair of real rows.
        if (a.Components == 2)
            sum.AddWindow(round.Forward(_total, row ^ 1, (2 * vector) + 1), round.Top, negate: row % 2 == 0);
    }

    private IEnumerable<int> RealVectors(int vector) => Enumerable.Range(vector * a.Components, a.Components);

    /// <summary>A complex h goes as h and −i·h, which give the real and the imaginary part of A*·h.</summary>
    private void Pack(BigProductRound round, BigFloat[][] h)
    {
        round.Broadcast = new(LongArray.Allocate<double>(round.HLength));
        BigSum sum = new(digits);
        for (int v = 0; v < count; v++)
        {
            for (int i = 0; i < a.RealRows; i++)
                round.WriteH(i, v * a.Components, h[v][i]);
            if (a.Components == 1)
                continue;

            for (int i = 0; i < a.RealRows; i += 2)
            {
                round.WriteH(i, (2 * v) + 1, h[v][i + 1]);
                sum.Subtract(h[v][i]);
                round.WriteH(i + 1, (2 * v) + 1, sum.Take());
            }
        }
    }
}
