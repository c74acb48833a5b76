using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

/// <summary>Test matrices with known properties.</summary>
internal static class Problems
{
    public const double Epsilon = 2.220446049250313e-16;

    public static Matrix<double> Real(int rows, int columns, int seed) => Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed)));

    public static Matrix<Complex> Complex(int rows, int columns, int seed) => Matrix<Complex>.Build.Random(rows, columns, new Normal(new Random(seed)));

    public static double[] Vector(int length, int seed) => Real(length, 1, seed).ToColumnMajorArray();

    /// <summary>Small whole numbers, so that the product has exactly this rank in floating point too.</summary>
    public static Matrix<Complex> OfRank(int rows, int columns, int rank, bool complex, int seed)
    {
        var random = new Random(seed);
        Matrix<Complex> Whole(int p, int q) =>
            Matrix<Complex>.Build.Dense(p, q, (i, j) => new Complex(random.Next(-4, 5) + (i == j ? 30 : 0), complex ? random.Next(-4, 5) : 0));
        return rank == 0 ? Matrix<Complex>.Build.Dense(rows, columns) : Whole(rows, rank) * Whole(rank, columns);
    }

    /// <summary>Tall, with singular values spread evenly in the logarithm from 1 to 1/κ.</summary>
    public static Matrix<double> Conditioned(int rows, int columns, double condition, int seed) =>
        Real(rows, columns, seed).QR().Q
        * Matrix<double>.Build.DenseDiagonal(columns, columns, i => Math.Pow(condition, -i / Math.Max(1.0, columns - 1)))
        * Real(columns, columns, seed + 1).QR().Q;

    /// <summary>
    /// X = [B; B] shuffled, with B made ill-conditioned by a unit triangle, r = [w; −w] and y = X·h + r, all in whole numbers.
    /// The least-squares solution is exactly h, and the residual exactly r.
    /// </summary>
    public static (Matrix<double> X, double[] Y, double[] H, double[] R) Exact(int half, int m, double condition, int residualSize, int seed)
    {
        var random = new Random(seed);
        var b = Matrix<double>.Build.Dense(half, m, (i, j) => random.Next(3) == 0 ? random.Next(-9, 10) : i == j ? 5 : 0);
        var triangle = Matrix<double>.Build.DenseIdentity(m);
        for (int step = 0; triangle.ConditionNumber() < condition; step++)
        {
            int j = 1 + (step % (m - 1));
            triangle[j - 1, j] += 1;
            triangle[random.Next(j), j] -= random.Next(2);
        }

        b *= triangle;
        double[] h = [.. Enumerable.Range(0, m).Select(_ => (double)random.Next(-99, 100))], w = [.. Enumerable.Range(0, half).Select(_ => (double)random.Next(-residualSize, residualSize))];
        int[] order = [.. Enumerable.Range(0, 2 * half)];
        random.Shuffle(order);
        var x = Matrix<double>.Build.Dense(2 * half, m, (i, j) => b[order[i] % half, j]);
        double[] r = [.. order.Select(i => i < half ? w[i] : -w[i - half])];
        return (x, (x * CreateVector.Dense(h) + CreateVector.Dense(r)).ToArray(), h, r);
    }

    public static Matrix<double> Kahan(int m, double angle) =>
        Matrix<double>.Build.Dense(m, m, (i, j) => Math.Pow(Math.Sin(angle), i) * (i == j ? 1 : i < j ? -Math.Cos(angle) : 0));

    public static Matrix<Complex> Pseudoinverse(Matrix<Complex> a, int rank)
    {
        var svd = a.Svd();
        return rank == 0
            ? Matrix<Complex>.Build.Dense(a.ColumnCount, a.RowCount)
            : svd.VT.SubMatrix(0, rank, 0, a.ColumnCount).ConjugateTranspose()
                * Matrix<Complex>.Build.DenseDiagonal(rank, rank, i => 1 / svd.S[i])
                * svd.U.SubMatrix(0, a.RowCount, 0, rank).ConjugateTranspose();
    }

    /// <summary>The Frobenius norm; Math.NET's own forms A·A*.</summary>
    public static double Norm(this Matrix<Complex> a) => Math.Sqrt(a.Enumerate().Sum(entry => entry.Magnitude * entry.Magnitude));

    public static double Error(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        double scale = expected.Max(Math.Abs);
        return CreateVector.Dense([.. expected.Zip(actual, (e, a) => (e - a) / scale)]).L2Norm() / CreateVector.Dense([.. expected.Select(e => e / scale)]).L2Norm();
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance) => Assert.InRange(Error(expected, actual), 0, tolerance);

    /// <summary>Within the tolerance times a norm, which is the expected result's unless that may be zero.</summary>
    public static void AssertClose(Matrix<Complex> expected, Matrix<Complex> actual, double tolerance, double? norm = null) =>
        Assert.InRange((expected - actual).Norm(), 0, tolerance * (norm ?? expected.Norm()));
}
