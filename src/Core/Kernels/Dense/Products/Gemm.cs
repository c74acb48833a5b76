using System.Numerics;

namespace Plumb.Kernels;

/// <summary>The general matrix product.</summary>
internal static class Gemm
{
    /// <summary>
    /// C ← α·op(A)·op(B) + β·C. With β = 0, C is not read. C may not overlap A or B.
    /// Nothing is allocated after a thread's first call.
    /// </summary>
    public static void Multiply<T>(
        double alpha, MatrixView<T> a, Op opA, MatrixView<T> b, Op opB, double beta, MatrixView<T> c, int threads)
        where T : unmanaged, INumberBase<T>
    {
        Product product = Product.Of(alpha, a, opA, b, opB, c);
        product.Overwrite = beta == 0;
        if (beta != 0 && beta != 1)
        {
            for (int j = 0; j < c.Columns; j++)
                DenseVector.Scale(c.Column(j), Scalar.From<T>(beta));
        }

        ProductScheduler.Run(product, threads);
        a.KeepAlive();
        b.KeepAlive();
        c.KeepAlive();
    }
}
