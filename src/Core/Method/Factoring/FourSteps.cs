using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The factorization of V. Rokhlin and M. Tygert, "A fast randomized algorithm for orthogonal projection" (2009).
/// A is m×n with m ≤ n, and G is a random n×l matrix with l ≥ m. P⁻¹·A is well conditioned whatever A is, so X can be
/// inverted where A·A* cannot.
/// </summary>
internal static class FourSteps
{
    public static Candidate<T> Run<T>(WideMatrix a, SketchMatrix g, RankTolerance tolerance)
        where T : unmanaged, INumberBase<T>
    {
        Sketch<T> s = Step1Sketch.Run<T>(a, g);                 // S = A·G
        RankedQr<T> qr = Step2PivotedQr.Run(a, s, tolerance);   // S* = Q·R·Π, and P = Π*·R*
        MatrixView<T> x = Step3Gram.Run(a, qr);                 // X = P⁻¹·A·A*·P⁻*
        InverseGram y = Step4Inverse.Run(a, x);                 // Y = X⁻¹
        return new(qr, y);
    }
}
