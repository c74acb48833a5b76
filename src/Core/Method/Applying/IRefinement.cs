using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>What comes between the sixth step and the seventh.</summary>
internal interface IRefinement
{
    /// <summary>Leaves the final h in the <see cref="Equation"/>, or throws if none is good enough to write.</summary>
    /// <returns>The kind of pass that the seventh step needs.</returns>
    PassKind Refine(MatrixView<double> h);
}
