using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

/// <summary>Test matrices with known properties.</summary>
internal static class Problems
{
    public const double Epsilon = 2.220446049250313e-16;

    public static Matrix<double> Real(int rows, int columns, int seed) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed)));

    public static Matrix<Complex> Complex(int rows, int columns, int seed) =>
        Matrix<Complex>.Build.Random(rows, columns, new Normal(new Random(seed)));

    public static double[] Vector(int length, int seed) => Real(length, 1, seed).ToColumnMajorArray();

    /// <summary>Small whole numbers, so that the product has exactly this rank in floating point too.</summary>
    public static Matrix<Complex> OfRank(int rows, int columns, int rank, bool complex, int seed)
    {
        if (rank == 0)
            return Matrix<Complex>.Build.Dense(rows, columns);

        var random = new Random(seed);
        Complex Entry(int i, int j)
        {
            // A heavy diagonal keeps both factors of full rank.
            int real = random.Next(-4, 5) + (i == j ? 30 : 0);
            int imaginary = complex ? random.Next(-4, 5) : 0;
            return new(real, imaginary);
        }

        return Matrix<Complex>.Build.Dense(rows, rank, Entry) * Matrix<Complex>.Build.Dense(rank, columns, Entry);
    }

    /// <summary>Tall, with singular values spread evenly in the logarithm from 1 to 1/κ.</summary>
    public static Matrix<double> Conditioned(int rows, int columns, double condition, int seed)
    {
        double SingularValue(int i) => Math.Pow(condition, -i / Math.Max(1.0, columns - 1));
        var left = Real(rows, columns, seed).QR().Q;
        var right = Real(columns, columns, seed + 1).QR().Q;
        return left * Matrix<double>.Build.DenseDiagonal(columns, columns, SingularValue) * right;
    }

    /// <summary>
    /// X = [B; B] shuffled, with B made ill-conditioned by a unit triangle, r = [w; −w] and y = X·h + r, all in whole
    /// numbers. The least-squares solution is exactly h, and the residual exactly r.
    /// </summary>
    public static (Matrix<double> X, double[] Y, double[] H, double[] R) Exact(
        int half, int m, double condition, int residualSize, int seed)
    {
        var random = new Random(seed);
        double[] Whole(int count, int from, int below) =>
            [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(from, below))];

        var b = OneThirdFull(half, m, random) * UnitTriangle(m, condition, random);
        double[] h = Whole(m, -99, 100);
        double[] w = Whole(half, -residualSize, residualSize);
        int[] order = [.. Enumerable.Range(0, 2 * half)];
        random.Shuffle(order);

        var x = Matrix<double>.Build.Dense(2 * half, m, (i, j) => b[order[i] % half, j]);
        double[] r = [.. order.Select(i => i < half ? w[i] : -w[i - half])];
        var y = (x * CreateVector.Dense(h)) + CreateVector.Dense(r);
        return (x, y.ToArray(), h, r);
    }

    public static Matrix<double> Kahan(int m, double angle)
    {
        double Unscaled(int i, int j) => (j - i) switch
        {
            0 => 1,
            > 0 => -Math.Cos(angle),
            _ => 0,
        };

        return Matrix<double>.Build.Dense(m, m, (i, j) => Math.Pow(Math.Sin(angle), i) * Unscaled(i, j));
    }

    public static Matrix<Complex> Pseudoinverse(Matrix<Complex> a, int rank)
    {
        if (rank == 0)
            return Matrix<Complex>.Build.Dense(a.ColumnCount, a.RowCount);

        var svd = a.Svd();
        var u = svd.U.SubMatrix(0, a.RowCount, 0, rank);
        var v = svd.VT.SubMatrix(0, rank, 0, a.ColumnCount).ConjugateTranspose();
        return v * Matrix<Complex>.Build.DenseDiagonal(rank, rank, i => 1 / svd.S[i]) * u.ConjugateTranspose();
    }

    /// <summary>The Frobenius norm; Math.NET's own forms A·A*.</summary>
    public static double Norm(this Matrix<Complex> a) =>
        Math.Sqrt(a.Enumerate().Sum(entry => entry.Magnitude * entry.Magnitude));

    /// <summary>The relative error in the 2-norm, scaled so that no square overflows.</summary>
    public static double Error(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        double scale = expected.Max(Math.Abs);
        double[] difference = [.. expected.Zip(actual, (e, a) => (e - a) / scale)];
        double[] whole = [.. expected.Select(e => e / scale)];
        return CreateVector.Dense(difference).L2Norm() / CreateVector.Dense(whole).L2Norm();
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.InRange(Error(expected, actual), 0, tolerance);

    /// <summary>Within the tolerance times a norm, which is the expected result's unless that may be zero.</summary>
    public static void AssertClose(
        Matrix<Complex> expected, Matrix<Complex> actual, double tolerance, double? norm = null) =>
        Assert.InRange((expected - actual).Norm(), 0, tolerance * (norm ?? expected.Norm()));

    /// <summary>One-digit whole numbers in a third of the places, and in the gaps of the diagonal.</summary>
    private static Matrix<double> OneThirdFull(int rows, int columns, Random random) =>
        Matrix<double>.Build.Dense(rows, columns, (i, j) =>
        {
            if (random.Next(3) == 0)
                return random.Next(-9, 10);
            return i == j ? 5 : 0;
        });

    /// <summary>Whole numbers above a diagonal of ones, grown until the condition number is reached.</summary>
    private static Matrix<double> UnitTriangle(int m, double condition, Random random)
    {
        var triangle = Matrix<double>.Build.DenseIdentity(m);
        for (int step = 0; triangle.ConditionNumber() < condition; step++)
        {
            int j = 1 + (step % (m - 1));
            triangle[j - 1, j] += 1;
            triangle[random.Next(j), j] -= random.Next(2);
        }

        return triangle;
    }
}
