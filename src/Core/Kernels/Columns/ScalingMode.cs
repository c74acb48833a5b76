namespace Plumb.Kernels;

/// <summary>How the long scaling d enters a product.</summary>
internal enum ScalingMode
{
    None,

    /// <summary>The matrix is A·diag(d).</summary>
    Scale,

    /// <summary>Column j of A counts with the weight d[j].</summary>
    Weights,
}
