using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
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
    [InlineData(Form.ColumnMajor, 7)]
    [InlineData(Form.ColumnMajor, 9)]
    [InlineData(Form.ColumnMajor, 260)]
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

    /// <summary>Units on both sides must not loosen the bounds on which the sums' bias rests.</summary>
    [Theory]
    [InlineData(Form.ColumnMajor, 3, 1500)]
    [InlineData(Form.ColumnMajor, 70, 201)]
    [InlineData(Form.RowMajor, 13, 333)]
    [InlineData(Form.RowMajor, 135, 140)]
    public void Biased_sums_are_accurate_relative_to_each_row_and_each_vector(Form form, int m, int n)
    {
        const int Count = 11;
        int[] exponents = [.. Enumerable.Range(0, m).Select(i => (i * 37 % 61) - 30)];
        var a = Problems.Real(m, n, 1).MapIndexed((i, _, entry) => Math.ScaleB(entry, -exponents[i]));
        var equilibrated = Problems.Real(m, Count, 2).MapIndexed((_, v, entry) => Math.ScaleB(entry, -3 * v));
        Products products = ProductsWith(a, form, exponents, Count);
        ShortVectors negated = new(m, Count);
        foreach (var (i, v, entry) in equilibrated.EnumerateIndexed())
            negated[i, v] = new(-entry);

        products.RunResidual(ProductTerms.Adjoint | ProductTerms.Forward | ProductTerms.Biased, negated, limbs: 2);

        foreach (int v in new[] { 0, 7, Count - 1 })
        {
            var h = equilibrated.Column(v).MapIndexed((i, entry) => Math.ScaleB(entry, exponents[i]));
            BigInteger[] exact = ExactProduct(a, h.ToArray());

            // Each of the two products rounds once.
            double tolerance = 2 * BiasedSum.Rounding * (a.PointwiseAbs().Transpose() * h.PointwiseAbs()).L2Norm();
            for (int i = 0; i < m; i++)
                Assert.InRange(Distance(exact[i], products.Forward(i, v)), 0, tolerance * a.Row(i).L2Norm());
        }
    }

    private static Products ProductsWith(Matrix<double> a, Form form, int[] exponents, int count)
    {
        var data = a.As(form).Data;
        JobPlan plan = new(new(JobCommand.Factor), data.Shape, new Dictionary<Role, MatrixShape>());
        LocalBlocks blocks = new(new(data.Read(Axis.Columns, 0, a.ColumnCount), 0), 2);
        return new(new(plan, blocks, shortScaling: null, new()), exponents, count);
    }

    private static void CheckLastVector(Matrix<double> a, Matrix<double> h, Form form)
    {
        var (m, n) = (a.RowCount, a.ColumnCount);
        int last = h.ColumnCount - 1;
        BigInteger[] exact = ExactProduct(a, h.Column(last).ToArray());
        double terms = (a.PointwiseAbs() * (a.PointwiseAbs().Transpose() * h.PointwiseAbs())).Enumerate().Max();

        Products products = ProductsWith(a, form, new int[m], h.ColumnCount);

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
