namespace Plumb;

/// <summary>The stages of the method, in order.</summary>
public enum Phase
{
    /// <summary>S = A·G.</summary>
    Sketch,

    /// <summary>The pivoted QR of the sketch.</summary>
    Qr,

    /// <summary>X, the Gram matrix of the preconditioned A.</summary>
    Gram,

    /// <summary>Y = X⁻¹.</summary>
    Invert,

    /// <summary>The first, plain solution.</summary>
    Apply,

    /// <summary>A step of refinement.</summary>
    Refine,

    /// <summary>The pass that computes a long result.</summary>
    Output,
}
