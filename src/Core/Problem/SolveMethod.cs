namespace Plumb;

/// <summary>How the small system is solved once the preconditioner is known.</summary>
public enum SolveMethod
{
    /// <summary>Whichever a cost model expects to be faster.</summary>
    Auto,

    /// <summary>Form Y once; each vector then costs a few passes over the matrix.</summary>
    Direct,

    /// <summary>Skip Y, and run preconditioned conjugate gradients for each vector.</summary>
    Iterative,
}
