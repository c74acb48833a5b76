using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The independence at or below which an equilibrated row counts as following from the others.</summary>
/// <param name="Asked">Null for the default.</param>
internal readonly record struct RankTolerance(double? Asked)
{
    /// <summary>Above the rounding of a dependent row, and below the weakest row of a matrix with κ = 10¹³.</summary>
    private const double Default = 32 * Scalar.Epsilon;

    /// <summary>Rounding in the sketch's long sums can make a dependent row look this many times stronger.</summary>
    private const double SketchRounding = 50;

    public double Value => Asked ?? Default;

    public bool IsRaised => Value > Default;

    /// <summary>What may be left of a dependent row. A smaller tolerance does not make the rounding smaller.</summary>
    public double Noise => Math.Max(Value, Default);

    /// <summary>Above this, the sketch alone proves a row independent. Rows below it are doubtful.</summary>
    public double BeyondDoubt => SketchRounding * Noise;
}
