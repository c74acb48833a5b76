namespace Plumb.Kernels;

/// <summary>What a product writes for each column of A.</summary>
internal enum LongOutput
{
    None,

    /// <summary>r = b + A*·h.</summary>
    Residual,

    /// <summary>t = A*·h.</summary>
    Image,

    /// <summary>The weighted sum of r² over the vectors.</summary>
    Squares,
}
