namespace Plumb.Kernels;

/// <summary>
/// Plain loops, for any product, even an empty one. They can be compiled ahead of time, so a tiny problem never waits
/// for a vector kernel to be.
/// </summary>
internal static unsafe class TinyProduct
{
    public static void Run(in Product product)
    {
        double leftSign = product.Left.Conjugate ? -1 : 1;
        double rightSign = product.Right.Conjugate ? -1 : 1;
        bool isComplex = product.Components == 2;
        for (int j = 0; j < product.Columns; j++)
        {
            int rows = product.Upper ? j + 1 : product.Rows;
            for (int i = 0; i < rows; i++)
            {
                double real = 0, imaginary = 0;
                double* a = product.Left.At(i, 0);
                double* b = product.Right.At(j, 0);
                double* c = product.At(i, j);
                for (int p = 0; p < product.Depth; p++, a += product.Left.DepthStep, b += product.Right.DepthStep)
                {
                    real += a[0] * b[0];
                    if (isComplex)
                    {
                        real -= leftSign * rightSign * a[1] * b[1];
                        imaginary += (leftSign * a[1] * b[0]) + (rightSign * a[0] * b[1]);
                    }
                }

                c[0] = (product.Alpha * real) + (product.Overwrite ? 0 : c[0]);
                if (isComplex)
                    c[1] = (product.Alpha * imaginary) + (product.Overwrite ? 0 : c[1]);
            }
        }
    }
}
