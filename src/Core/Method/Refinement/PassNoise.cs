using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>What the rounding of each kind of pass does to one vector, in the image norm.</summary>
internal readonly struct PassNoise(WideMatrix a, Factor factor)
{
    private const double Epsilon = Scalar.Epsilon;

    /// <summary>An operator's products have only plain precision.</summary>
    public bool HasPlainProducts => a.Plan.Matrix.Kind == MatrixKind.Operator;

    /// <summary>The terms of A*·h, for ‖h‖ = 1, where each counts by its own size: about A's Frobenius norm.</summary>
    private double Terms => factor.Equilibrated.Norm + Math.Sqrt(a.M);

    /// <summary>The correction that a pass's own rounding would cause if h were exact.</summary>
    public double Of(PassKind kind, in Accuracy accuracy)
    {
        if (kind == PassKind.Update)
            return accuracy.UpdateNoise;
        if (kind == PassKind.Square)
            return OfSquare(accuracy);
        double rounding = HasPlainProducts ? Epsilon : DoubleDouble.Rounding;

        // r = b − A*·h is rounded relative to its terms, which may be far larger than r.
        double terms = (factor.Equilibrated.Norm * accuracy.EquilibratedNorm) + accuracy.Size;
        double inResidual = rounding * terms;
        return kind switch
        {
            PassKind.Biased => inResidual + OfBiasedImage(accuracy) + OfForward(accuracy, BiasedSum.Rounding),
            PassKind.ThreeLimbs => inResidual,
            _ => inResidual + OfForward(accuracy, rounding),
        };
    }

    /// <summary>The rounding that is the same in every pass once h has settled, which no correction shows.</summary>
    public double Steady(in Accuracy accuracy)
    {
        double ofImage = factor.Equilibrated.Norm * accuracy.EquilibratedNorm / 2;

        // A large r is rounded just once, in n directions, and each direction of h gets only its own share.
        double ofResidual = accuracy.Size / (8 * Math.Sqrt(a.N));
        return Epsilon * Epsilon * (ofImage + ofResidual);
    }

    /// <summary>A·r is rounded relative to ‖A‖·‖r‖, and the solve magnifies that by ‖A⁺‖.</summary>
    public double OfForward(in Accuracy accuracy, double rounding) =>
        rounding * factor.Equilibrated.Condition * Math.Max(0, accuracy.Residual);

    /// <summary>Of A*·h by biased sums.</summary>
    public double OfBiasedImage(in Accuracy accuracy) => BiasedSum.Rounding * Terms * accuracy.EquilibratedNorm;

    /// <summary>Of A*·h in plain precision, for an h of this equilibrated norm.</summary>
    public double OfPlainImage(double norm) => Epsilon * Terms * norm;

    /// <summary>Of both plain products with a change of h of this image norm, and of the defect before it.</summary>
    public double OfUpdate(double change)
    {
        double ofImage = OfPlainImage(change * factor.Equilibrated.InverseNorm);
        double ofForward = (Epsilon + a.LongSumRounding) * factor.Equilibrated.Condition * change;
        return ofImage + ofForward;
    }

    /// <summary>A·A*·h and A·b are each rounded relative to their terms, and the solve magnifies both.</summary>
    private double OfSquare(in Accuracy accuracy)
    {
        double ofStart = BiasedSum.Rounding * factor.Equilibrated.Norm * accuracy.Size;
        return (OfBiasedImage(accuracy) + ofStart) * factor.Equilibrated.InverseNorm;
    }
}
