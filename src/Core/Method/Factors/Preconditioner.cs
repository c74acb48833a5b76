using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>P = Π*·R*, for the independent rows of the equilibrated matrix.</summary>
/// <param name="Exponents">Equilibration multiplies row i by 2^Exponents[i].</param>
/// <param name="Pivots">Π: the independent rows in the order of R, the dependent ones, and last the zero ones.</param>
/// <param name="ZeroRows">How many rows are zero or left out.</param>
/// <param name="R">The triangle of the sketch.</param>
internal sealed record Preconditioner(int[] Exponents, int[] Pivots, int ZeroRows, Triangle R)
{
    public int M => Pivots.Length;

    public int Rank => R.Order;

    /// <summary>The rows that follow from others without being zero.</summary>
    public int DependentRows => M - ZeroRows - Rank;

    /// <summary>What equilibration multiplies a row by.</summary>
    public double Multiplier(int row) => Math.ScaleB(1, Exponents[row]);

    /// <summary>The row of A that a real row of R belongs to.</summary>
    public int RowAt(int pivotedRealRow) => Pivots[pivotedRealRow / (int)R.Field];

    /// <summary>Π for real columns: the real row of A that a real row of R belongs to.</summary>
    public int RealRowAt(int pivotedRealRow)
    {
        // A shift, since a division would show in small solves.
        int isComplex = (int)R.Field - 1;
        return (Pivots[pivotedRealRow >> isComplex] << isComplex) + (pivotedRealRow & isComplex);
    }

    /// <summary>The independent rows, in the order of R.</summary>
    public LongArray<long> IndependentRows() => LongArray.Copy<long>([.. Pivots.Take(Rank)]);

    /// <summary>A copy of real columns in pivot order, with each row multiplied as its row of A decides.</summary>
    public MatrixView<double> MultiplyRows(
        MatrixView<double> pivoted, Func<int, double> multiplierOfRow, Temporaries into)
    {
        double[] multipliers = [.. Enumerable.Range(0, pivoted.Rows).Select(i => multiplierOfRow(RowAt(i)))];
        MatrixView<double> product = into.Matrix<double>(pivoted.Rows, pivoted.Columns);
        pivoted.CopyTo(product);
        for (int j = 0; j < product.Columns; j++)
        {
            Span<double> column = product.Column(j);
            for (int i = 0; i < column.Length; i++)
                column[i] *= multipliers[i];
        }

        return product;
    }
}
