using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

/// <summary>A kept factor with many vectors, where a draft from the accurate pass is finished by a plain one.</summary>
public class ManyVectorTests
{
    private const double Epsilon = Problems.Epsilon;
    private const int N = 6000, M = 20;

    [Theory]
    [InlineData(Form.RowMajor, 1e3, 12)]
    [InlineData(Form.ColumnMajor, 1e6, 5)]
    [InlineData(Form.RowMajor, 1e12, 8)]
    [InlineData(Form.Sparse, 1e3, 35)]
    [InlineData(Form.Sparse, 1e9, 8)]
    public void Each_of_them_has_the_last_digit(Form form, double condition, int count)
    {
        ManyFits fits = new(N, M, condition, count);
        double[] y = fits.Y.ToColumnMajorArray();
        var wide = fits.X.As(form).Transpose().Factor();
        var (solution, residual, projection) = (new double[M * count], new double[y.Length], new double[y.Length]);

        var ofSolve = fits.X.As(form).Factor().Solve<double>(y, solution, residual);
        var ofProjection = wide.Project<double>(y, projection);

        Assert.InRange(Math.Max(ofSolve.Error, ofProjection.Error), 0, Epsilon);
        Assert.InRange(ManyFits.Error(fits.H, solution), 0, Epsilon);
        Assert.InRange(ManyFits.Error(fits.R, residual), 0, Epsilon);
        Assert.InRange(ManyFits.Error(fits.R, projection), 0, Epsilon);
        Assert.InRange(ManyFits.Error(fits.X * fits.H, wide.Project(y, Subspace.Row)), 0, Epsilon);
    }

    [Theory]
    [InlineData(Form.RowMajor)]
    [InlineData(Form.ColumnMajor)]
    [InlineData(Form.Sparse)]
    public void So_has_each_on_a_complex_matrix(Form form)
    {
        // Turning rows and columns by powers of i turns the residual's entries with their rows.
        Complex Turn(int k) => new Complex[] { 1, Complex.ImaginaryOne, -1 }[k % 3];
        ManyFits fits = new(N, M, 1e5, count: 6);
        var x = Matrix<Complex>.Build.Dense(N, M, (i, j) => fits.X[i, j] * Turn(i) * Turn(j));
        Matrix<Complex> Turned(Matrix<double> vectors) => vectors.ToComplex().MapIndexed((i, _, v) => v * Turn(i));

        var projection = x.As(form).Transpose().Factor().Project(Turned(fits.Y), Subspace.Null);

        for (int v = 0; v < projection.ColumnCount; v++)
            Problems.AssertClose(Turned(fits.R).SubMatrix(0, N, v, 1), projection.SubMatrix(0, N, v, 1), Epsilon);
    }

    /// <summary>
    /// Taking out the mean of whole numbers gives (n·b − Σb)/n, which one division rounds. A result that was rounded
    /// twice would differ from that in a quarter of its entries.
    /// </summary>
    [Theory]
    [InlineData(Form.RowMajor, 8)]
    [InlineData(Form.Sparse, 1)]
    [InlineData(Form.Sparse, 3)]
    public void A_result_is_rounded_once_and_has_the_same_bits_in_place(Form form, int count)
    {
        const int Length = 300_007;
        Random random = new(5);
        var thirds = Matrix<double>.Build.Dense(1, Length, 1.0 / 3).As(form).Factor();
        double[] b = [.. Enumerable.Range(0, Length * count).Select(_ => (double)random.Next(1_000_000))];
        double[] Centred(double[] vector)
        {
            double sum = vector.Sum();
            return [.. vector.Select(entry => ((Length * entry) - sum) / Length)];
        }

        double[] expected = [.. b.Chunk(Length).SelectMany(Centred)];
        double[] apart = thirds.Project(b, Subspace.Null);
        thirds.Project<double>(b, b);

        Assert.InRange(expected.Zip(apart).Count(pair => pair.First != pair.Second), 0, b.Length / 50);
        Assert.True(apart.AsSpan().SequenceEqual(b));
    }
}
