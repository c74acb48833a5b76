namespace Plumb;

/// <summary>How good a result is.</summary>
public readonly struct SolveInfo
{
    internal SolveInfo(double error, int refinements) => (Error, Refinements) = (error, refinements);

    /// <summary>
    /// An estimate of the result's relative error in the 2-norm, the largest among its vectors. It is 1 or more if
    /// weak directions of the matrix were given up.
    /// </summary>
    public double Error { get; }

    /// <summary>The steps of refinement taken.</summary>
    public int Refinements { get; }
}
