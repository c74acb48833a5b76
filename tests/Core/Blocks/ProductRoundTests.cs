using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Core.Tests;

/// <summary>
/// The fused pass g = A·A*·h against whole-number arithmetic, for every remainder of rows and columns and in every
/// precision.
/// </summary>
public class ProductRoundTests
{
    [Theory]
    [InlineData(Form.ColumnMajor, 1)]
    [InlineData(Form.ColumnMajor, 9)]
    [InlineData(Form.RowMajor, 1)]
    [InlineData(Form.RowMajor, 20)]
    [InlineData(Form.Sparse, 1)]
    [InlineData(Form.Sparse, 9)]
    [InlineData(Form.Sparse, 35)]
    public void Each_limb_adds_its_digits(Form form, int count)
    {
        for (int m = 1; m <= 19; m++)
        {
            // The widths leave scattered remainders, and the last matrix is a long one.
            int n = m + (m * 37 % 23) + (m == 19 ? 1500 : 0);
            CheckLastVector(Problems.Real(m, n, m), Problems.Real(m, count, n), form);
        }
    }

    private static void CheckLastVector(Matrix<double> a, Matrix<double> h, Form form)
    {
        var (m, n) = (a.RowCount, a.ColumnCount);
        int last = h.ColumnCount - 1;
        BigInteger[] exact = ExactProduct(a, h.Column(last).ToArray());
        double terms = (a.PointwiseAbs() * (a.PointwiseAbs().Transpose() * h.PointwiseAbs())).Enumerate().Max();

        var data = a.As(form).Data;
        JobPlan plan = new(new(JobCommand.Factor), data.Shape, new Dictionary<Role, MatrixShape>());
        LocalBlocks blocks = new(new(data.Read(Axis.Columns, 0, n), 0), 2);
        Products products = new(new(plan, blocks, shortScaling: null, new()), new int[m], h.ColumnCount);

        // Without b, the residual for −h is A*·h.
        ShortVectors negated = new(m, h.ColumnCount);
        foreach (var (i, v, entry) in h.EnumerateIndexed())
            negated[i, v] = new(-entry);

        for (int limbs = 1; limbs <= 3; limbs++)
        {
            products.RunResidual(ProductTerms.Adjoint | ProductTerms.Forward, negated, limbs);

            // The result has two limbs, even where the sum had three.
            double tolerance = (m + n) * terms * Math.Pow(Problems.Epsilon, Math.Min(limbs, 2));
            for (int i = 0; i < m; i++)
                Assert.InRange(Distance(exact[i], products.Forward(i, last)), 0, tolerance);
        }
    }

    /// <summary>A·A*·h. As a product of three whole numbers, it has their unit cubed.</summary>
    private static BigInteger[] ExactProduct(Matrix<double> a, double[] h)
    {
        BigInteger Entry(int i, int j) => ExactAlgebra.Integer(a[i, j]);
        BigInteger Image(int j) => Sum(a.RowCount, i => Entry(i, j) * ExactAlgebra.Integer(h[i]));

        BigInteger[] image = [.. Enumerable.Range(0, a.ColumnCount).Select(Image)];
        return [.. Enumerable.Range(0, a.RowCount).Select(i => Sum(a.ColumnCount, j => Entry(i, j) * image[j]))];
    }

    private static double Distance(BigInteger exact, DoubleDouble found)
    {
        BigInteger one = ExactAlgebra.Integer(1);
        BigInteger whole = ExactAlgebra.Integer(found.High) + ExactAlgebra.Integer(found.Low);
        return Math.Abs(ExactAlgebra.Divide(exact - (whole * one * one), one * one * one));
    }

    private static BigInteger Sum(int count, Func<int, BigInteger> term) =>
        Enumerable.Range(0, count).Select(term).Aggregate(BigInteger.Add);
}
