using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Solves R·g = f in place. With step 6, that makes h = P⁻*·f.</summary>
internal static class Step5SolveWithR
{
    public static MatrixView<double> Run(Preconditioner p, MatrixView<double> f, Substitution by)
    {
        by.Solve(p.R, Op.None, f);
        return f;
    }
}
