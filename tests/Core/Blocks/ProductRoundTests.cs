using System.Numerics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Core.Tests;

/// <summary>The fused pass g = A·A*·h against whole-number arithmetic, for every remainder of rows and columns and in every precision.</summary>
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
            int n = m + (m * 37 % 23) + (m == 19 ? 1500 : 0);
            var (a, h) = (Problems.Real(m, n, m), Problems.Real(m, count, n));
            var map = a.As(form);
            JobPlan plan = new(new(JobCommand.Factor), map.Data.Shape, new Dictionary<Role, MatrixShape>());
            LocalBlocks blocks = new(new(map.Data.Read(Axis.Columns, 0, n), 0), 2);
            Products products = new(new(plan, blocks, shortScaling: null, new()), new int[m], count);
            ShortVectors vectors = new(m, count);
            foreach (var (i, v, entry) in h.EnumerateIndexed())
                vectors[i, v] = new(-entry);

            int last = count - 1;
            BigInteger[] image = [.. Enumerable.Range(0, n).Select(j => Sum(m, i => ExactAlgebra.Integer(a[i, j]) * ExactAlgebra.Integer(h[i, last])))];
            BigInteger one = ExactAlgebra.Integer(1);
            double terms = (a.PointwiseAbs() * (a.PointwiseAbs().Transpose() * h.PointwiseAbs())).Enumerate().Max();
            for (int limbs = 1; limbs <= 3; limbs++)
            {
                // Without b, the residual for −h is A*·h.
                products.RunResidual(ProductTerms.Adjoint | ProductTerms.Forward, vectors, limbs);
                for (int i = 0; i < m; i++)
                {
                    var found = products.Forward(i, last);
                    var difference = Sum(n, j => ExactAlgebra.Integer(a[i, j]) * image[j]) - ((ExactAlgebra.Integer(found.High) + ExactAlgebra.Integer(found.Low)) * one * one);
                    Assert.InRange(Math.Abs(ExactAlgebra.Divide(difference, one * one * one)), 0, (m + n) * terms * Math.Pow(Problems.Epsilon, Math.Min(limbs, 2)));
                }
            }
        }
    }

    private static BigInteger Sum(int count, Func<int, BigInteger> term) => Enumerable.Range(0, count).Select(term).Aggregate(BigInteger.Add);
}
