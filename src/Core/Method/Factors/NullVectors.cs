using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// For each dependent row, the v with a 1 in that row, and zeros in the other dependent ones, that makes A*·v
/// shortest. They are in the equilibrated units in which the rank was decided, which need not be the job's.
/// </summary>
/// <param name="Exponents">That equilibration multiplies row i by 2^Exponents[i].</param>
/// <param name="Vectors">In the order that the dependent rows have in Π.</param>
/// <param name="Leftovers">‖A*·v‖/‖v‖ for each.</param>
/// <param name="Probes">Random samples of what an error of 1 in A*·v does to v.</param>
/// <param name="InverseNorm">‖A⁺‖ for the independent rows.</param>
/// <param name="Rounding">The error that computing them has left in A*·v, for a v of norm 1.</param>
internal sealed record NullVectors(
    int[] Exponents,
    ShortVectors Vectors,
    double[] Leftovers,
    MatrixView<double> Probes,
    double InverseNorm,
    double Rounding)
{
    /// <summary>Factor files hold this many.</summary>
    public const int ProbeCount = 16;
}
