using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests;

/// <summary>Seeded, well-conditioned inputs, small enough for Math.NET to give their answers.</summary>
internal sealed class SmallProblem(int seed)
{
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The references form A·A*, and the condition numbers stay below 10.</summary>
    public const double Tolerance = 10 * 10 * 10 * Epsilon;

    private readonly Random _random = new(seed);

    public Matrix<Complex> Random(int rows, int columns, bool complex = false, double density = 1) =>
        Matrix<Complex>.Build.Dense(rows, columns, (_, _) => _random.NextDouble() < density ? Entry(complex) : 0);

    public Matrix<Complex> Positive(int length) =>
        Matrix<Complex>.Build.Dense(length, 1, (_, _) => 0.5 + _random.NextDouble());

    public static Matrix<Complex> Diagonal(Matrix<Complex> vector) =>
        Matrix<Complex>.Build.DiagonalOfDiagonalVector(vector.Column(0));

    /// <summary>The least-norm solution of a wide system of full rank.</summary>
    public static Matrix<Complex> LeastNorm(Matrix<Complex> a, Matrix<Complex> c) =>
        a.ConjugateTranspose() * (a * a.ConjugateTranspose()).Solve(c);

    public static void AssertClose(Matrix<Complex> expected, string csv, double tolerance = Tolerance)
    {
        var actual = MatrixText.Parse(csv);
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.RowCount, actual.ColumnCount));
        Assert.InRange((actual - expected).FrobeniusNorm() / expected.FrobeniusNorm(), 0, tolerance);
    }

    public static double RelativeError(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        return Math.Sqrt(expected.Zip(actual, (x, y) => (x - y) * (x - y)).Sum() / expected.Sum(x => x * x));
    }

    private Complex Entry(bool complex) => new(_random.NextDouble() - 0.5, complex ? _random.NextDouble() - 0.5 : 0);
}
