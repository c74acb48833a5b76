using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Every job is a case of one equation: find h such that r = b − A*·h satisfies A·r − λ·h = offset. The paper's case
/// has no ridge λ and no offset. What the left side has too much is the defect c, which at h = 0 is the paper's A·b.
/// </summary>
/// <param name="a">The matrix.</param>
/// <param name="p">Its preconditioner, whose equilibrated units h and c are in.</param>
/// <param name="count">The vectors that are solved for together.</param>
/// <param name="start">The terms of r at the start: b, or A*·h for an h that is not zero, or none.</param>
internal sealed class Equation(WideMatrix a, Preconditioner p, int count, ProductTerms start)
{
    private const ProductTerms Measured = ProductTerms.Forward | ProductTerms.Norms;

    private readonly MatrixView<double> _defect = MatrixView.Allocate<double>(a.RealRows, count);

    public WideMatrix A => a;

    public int Count => count;

    public Products Products { get; } = new(a, p.Exponents, count);

    public ShortVectors H { get; } = new(a.RealRows, count);

    public ShortVectors? Offsets { get; set; }

    /// <summary>Whether h has been corrected, so that its second limb counts.</summary>
    public bool IsRefined { get; private set; }

    /// <summary>False if r starts as zero, which needs no pass over A.</summary>
    public bool HasFirstPass => start != ProductTerms.None;

    public void Reset()
    {
        H.Clear();
        IsRefined = false;
    }

    /// <summary>
    /// The first pass, in plain precision. It stands apart so that step 1 can look at ‖b‖ and rescale.
    /// </summary>
    public void RunFirstPass() => Products.RunResidual(start | Measured, H, limbs: 1);

    /// <summary>‖r‖ at the start, until the next pass.</summary>
    public double FirstNorm(int vector) => HasFirstPass ? Products.Totals.ResidualNorm(vector) : 0;

    /// <summary>The defect at the start, after the first pass if there is one.</summary>
    public MatrixView<double> FirstDefect()
    {
        if (HasFirstPass)
        {
            Products.CollectDefect(H, Offsets, _defect);
            return _defect;
        }

        for (int v = 0; v < count; v++)
        {
            LongArray<double> column = _defect.Values.Slice(v * _defect.Stride);
            StridedCopy.Run(Offsets!.Column(v).Values, 1, column, 1, _defect.Rows, -1);
        }

        return _defect;
    }

    /// <summary>The defect at the current h, from one pass in which A·r is summed in two or three doubles.</summary>
    public MatrixView<double> AccurateDefect(int limbs)
    {
        IsRefined = true;
        Products.RunResidual(start | ProductTerms.Adjoint | Measured, H, limbs);
        Products.CollectDefect(H, Offsets, _defect);
        return _defect;
    }
}
