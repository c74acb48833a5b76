using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// What version 2 of the factor file adds: the count of digits; each row of L, with one over its diagonal entry last;
/// the null vectors, if rows are dependent; and a checksum. A number is 32-bit integers: its count of digits, and
/// unless that is 0, its exponent and the digits.
/// </summary>
internal static class BigFactorSection
{
    public static void Write(FactorStream file, BigFactor factor)
    {
        BigTriangle l = factor.L;
        file.Put([l.Digits]);
        for (int i = 0; i < l.Order; i++)
        {
            foreach (BigFloat number in l.Rows[i].Append(l.InverseDiagonal[i]))
                Put(file, number);
        }

        if (factor.NullVectors is { } found)
        {
            file.Put<int>(found.Exponents);
            file.Put<double>([found.InverseNorm, found.Rounding, .. found.Leftovers]);
            foreach (MatrixView<double> matrix in MatricesOf(found))
            {
                for (int j = 0; j < matrix.Columns; j++)
                    file.Put<double>(matrix.Column(j));
            }
        }

        file.PutChecksum();
    }

    public static BigFactor Read(FactorStream file, Preconditioner p)
    {
        int digits = file.Get<int>(1)[0];
        if (digits is < 1 or > BigSum.MostDigits)
            throw FactorStream.Damaged("the factor file's precision is damaged");

        var rows = new BigFloat[p.R.RealRows][];
        var inverseDiagonal = new BigFloat[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = [.. Enumerable.Range(0, i).Select(_ => GetNumber(file, digits))];
            inverseDiagonal[i] = GetNumber(file, digits);
        }

        NullVectors? found = p.DependentRows == 0 ? null : GetNullVectors(file, p);
        file.VerifyChecksum();
        return new(new(rows, inverseDiagonal, digits), found);
    }

    private static MatrixView<double>[] MatricesOf(NullVectors found) =>
        [found.Vectors.High, found.Vectors.Low, found.Probes];

    private static void Put(FactorStream file, DigitSpan number)
    {
        file.Put([number.Digits.Length]);
        if (!number.IsZero)
            file.Put<int>([number.Exponent, .. number.Digits.ToArray().Select(digit => (int)digit)]);
    }

    private static BigFloat GetNumber(FactorStream file, int mostDigits)
    {
        int count = file.Get<int>(1)[0];
        if (count == 0)
            return default;
        if (count < 0 || count > mostDigits)
            throw FactorStream.Damaged("the factor file's numbers are damaged");

        int[] stored = file.Get<int>(1 + count);
        double[] margin = new double[DigitSpan.Margin];
        double[] padded = [.. margin, .. stored[1..], .. margin];
        return new(new DigitSpan(padded, stored[0]));
    }

    private static NullVectors GetNullVectors(FactorStream file, Preconditioner p)
    {
        int realRows = p.M * (int)p.R.Field;
        file.RequireBytes(2L * realRows * p.DependentRows * sizeof(double));
        int[] exponents = file.Get<int>(p.M);
        double[] sizes = file.Get<double>(2 + p.DependentRows);
        NullVectors found = new(
            exponents,
            Vectors: new(realRows, p.DependentRows),
            Leftovers: sizes[2..],
            Probes: MatrixView.Allocate<double>(realRows, NullVectors.ProbeCount),
            InverseNorm: sizes[0],
            Rounding: sizes[1]);
        foreach (MatrixView<double> matrix in MatricesOf(found))
        {
            for (int j = 0; j < matrix.Columns; j++)
                file.Fill(matrix.Column(j));
        }

        return found;
    }
}
