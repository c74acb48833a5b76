namespace Plumb;

/// <summary>How a matrix is factored and applied. The defaults suit nearly every problem.</summary>
public sealed record FactorOptions
{
    /// <summary>The kind of random matrix.</summary>
    public SketchKind Sketch { get; init; }

    /// <summary>
    /// Its number of columns l, at least the short side m. By default 2m + 16 for the sparse sketch and m + 4 for the
    /// others.
    /// </summary>
    public int? SketchSize { get; init; }

    /// <summary>Its seed. The same seed gives the same bits on the same hardware.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Steps of refinement: 0 is the plain method, and null refines until converged.</summary>
    public int? Refinements { get; init; }

    /// <summary>
    /// Refinement stops, or does not start, once the estimated relative error is at most this. By default it goes on
    /// to the last digit.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Direct or iterative.</summary>
    public SolveMethod Method { get; init; }

    /// <summary>
    /// The relative size below which a row of the short side counts as dependent. By default 32ε, about 7e-15.
    /// </summary>
    public double? RankTolerance { get; init; }

    /// <summary>Threads to use; all cores by default. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Whether the user named the kind of sketch, even if it is the default one.</summary>
    internal bool IsSketchNamed { get; init; }

    internal int ThreadCount => Threads ?? Environment.ProcessorCount;
}
