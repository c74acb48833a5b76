using System.Numerics;

namespace Plumb.Kernels;

/// <summary>The product of a matrix with its own adjoint. Only the upper triangle of C is read or written.</summary>
internal static class Syrk
{
    /// <summary>upper(C) += op(A)·op(A)*.</summary>
    public static void AddUpper<T>(MatrixView<T> a, Op op, MatrixView<T> c, int threads)
        where T : unmanaged, INumberBase<T> => AddUpper(1, a, op, c, threads);

    /// <summary>upper(C) += α·op(A)·op(A)*. The diagonal comes out exactly real.</summary>
    public static void AddUpper<T>(double alpha, MatrixView<T> a, Op op, MatrixView<T> c, int threads)
        where T : unmanaged, INumberBase<T>
    {
        Product product = Product.Of(alpha, a, op, a, op == Op.None ? Op.Adjoint : Op.None, c);
        product.Upper = true;
        ProductScheduler.Run(product, threads);
        if (Scalar.IsComplex<T>())
        {
            for (int j = 0; j < c.Columns; j++)
                c[j, j] = Scalar.From<T>(Scalar.Real(c[j, j]));
        }

        a.KeepAlive();
        c.KeepAlive();
    }
}
