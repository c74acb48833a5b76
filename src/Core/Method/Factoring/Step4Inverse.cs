using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Y = X⁻¹. With Cholesky's X = U*·U and V = U⁻¹, that is V·V*. If X is not positive, Y covers the leading rows on
/// which it is. X is used up.
/// </summary>
internal static class Step4Inverse
{
    public static InverseGram Run<T>(WideMatrix a, MatrixView<T> x)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Invert);
        int positive = Cholesky.Factor(x, a.Threads);
        MatrixView<T> u = x.Block(0, 0, positive, positive);
        MatrixView<T> v = Triangular.Inverse(u, a.Threads);
        a.Temporaries.Free(x);
        return new(Triangle.Of(v));
    }
}
