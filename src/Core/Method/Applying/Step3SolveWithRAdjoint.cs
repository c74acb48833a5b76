using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Solves R*·e = d in place. With step 2, that makes e = P⁻¹·c.</summary>
internal static class Step3SolveWithRAdjoint
{
    public static MatrixView<double> Run(Preconditioner p, MatrixView<double> d, Substitution by)
    {
        by.Solve(p.R, Op.Adjoint, d);
        return d;
    }
}
