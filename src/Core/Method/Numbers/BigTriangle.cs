using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>A real lower triangle L in numbers of many digits. Zeros cost next to nothing.</summary>
/// <param name="Rows">The entries before the diagonal.</param>
/// <param name="InverseDiagonal">One over each entry on it.</param>
/// <param name="Digits">The precision of its numbers.</param>
internal sealed record BigTriangle(BigFloat[][] Rows, BigFloat[] InverseDiagonal, int Digits)
{
    public int Order => Rows.Length;

    /// <summary>The memory that it takes, if it has no zeros.</summary>
    public long Bytes => BytesFor(Order, Digits);

    public static long BytesFor(int order, int digits) => order * (order + 1L) / 2 * BigFloat.Bytes(digits);

    /// <summary>Replaces x by L⁻¹·x.</summary>
    public void Solve(BigFloat[] x, BigSum sum)
    {
        for (int i = 0; i < Order; i++)
        {
            BigFloat[] row = Rows[i];
            sum.Add(x[i]);
            for (int k = 0; k < i; k++)
                sum.SubtractProduct(row[k], x[k]);
            x[i] = sum.Multiply(sum.Take(), InverseDiagonal[i]);
        }
    }

    /// <summary>Replaces x by L⁻*·x.</summary>
    public void SolveAdjoint(BigFloat[] x, BigSum sum)
    {
        List<int> nonzero = [];
        for (int k = Order - 1; k >= 0; k--)
        {
            sum.Add(x[k]);
            foreach (int i in nonzero)
                sum.SubtractProduct(Rows[i][k], x[i]);
            x[k] = sum.Multiply(sum.Take(), InverseDiagonal[k]);
            if (!x[k].IsZero)
                nonzero.Add(k);
        }
    }
}
