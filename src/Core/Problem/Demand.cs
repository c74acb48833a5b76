using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>The accuracy that a job asks for, as relative errors of its results.</summary>
/// <param name="Tolerance">The most that the reported error may be. Up to ε, that is the last digit.</param>
internal readonly record struct Demand(double Tolerance)
{
    /// <summary>Refinement aims at ε, so an error above this means that it did not work.</summary>
    public const double NotableError = 1e-10;

    /// <summary>Whether less than the last digit will do.</summary>
    public bool IsRelaxed => Tolerance > Scalar.Epsilon;

    /// <summary>Of the whole, the result's own rounding takes ε/2, and the last pass a share.</summary>
    public double OfRefinement => IsRelaxed ? (Tolerance - (Scalar.Epsilon * 3 / 4)) * 7 / 8 : Scalar.Epsilon / 4;

    /// <summary>What the pass that writes a long result may add.</summary>
    public double OfLastPass => OfRefinement / 8;

    /// <summary>An error above this is worth a better factor, and failing that a warning.</summary>
    public double Notable => Math.Max(Tolerance, NotableError);
}
