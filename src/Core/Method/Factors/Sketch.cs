using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>S = A·G for the equilibrated matrix.</summary>
/// <param name="G">The random matrix.</param>
/// <param name="Adjoint">S*, with the root of the ridge on a diagonal beneath it.</param>
/// <param name="Exponents">Equilibration multiplied row i by 2^Exponents[i].</param>
internal sealed record Sketch<T>(SketchMatrix G, MatrixView<T> Adjoint, int[] Exponents)
    where T : unmanaged;
