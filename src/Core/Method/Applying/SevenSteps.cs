using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Applies a factor to vectors b, in the order and the letters of Rokhlin and Tygert. The result b̃ is the projection
/// onto the row space of A, b − b̃ is the one onto its null space, and h minimises ‖A*·h − b‖.
/// </summary>
internal sealed class SevenSteps(Equation equation, Preconditioner p, Step4MultiplyByY step4, Substitution by)
{
    /// <summary>Holds d, e, f and g in turn.</summary>
    private readonly MatrixView<double> _pivoted = MatrixView.Allocate<double>(p.R.RealRows, equation.Count);

    public void Run(JobVectors b, IOffsets? offsets, IRefinement refinement, LongResult? result)
    {
        MatrixView<double> c = Step1MultiplyByA.Run(equation, b, offsets);  // c = A·b
        MatrixView<double> h = Solve(c);                                    // steps 2 to 6
        PassKind last = refinement.Refine(h);                               // not in the paper
        Step7MultiplyByAdjoint.Run(equation, b, result, last);              // b̃ = A*·h
    }

    /// <summary>Solves A·A*·h = c, and overwrites c. Refinement comes here again for each correction.</summary>
    public MatrixView<double> Solve(MatrixView<double> c)
    {
        MatrixView<double> d = Step2Permute.Run(p, c, into: _pivoted);      // d = Π·c
        MatrixView<double> e = Step3SolveWithRAdjoint.Run(p, d, by);        // R*·e = d
        MatrixView<double> f = step4.Run(e);                                // f = Y·e
        MatrixView<double> g = Step5SolveWithR.Run(p, f, by);               // R·g = f
        MatrixView<double> h = Step6PermuteBack.Run(p, g, into: c);         // h = Π*·g
        return h;
    }
}
