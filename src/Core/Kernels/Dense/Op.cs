namespace Plumb.Kernels;

/// <summary>How a kernel reads a matrix.</summary>
internal enum Op
{
    None,

    /// <summary>The conjugate transpose.</summary>
    Adjoint,
}
