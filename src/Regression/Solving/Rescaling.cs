using Plumb.Kernels;

namespace Plumb.Regression;

/// <summary>
/// Data so large or small that their squares would leave the range of a double are brought back by powers of two,
/// which changes no digit. The solver gets X·2^−DesignExponent and y·2^−TargetExponent.
/// </summary>
internal readonly record struct Rescaling(int DesignExponent, int TargetExponent)
{
    /// <summary>Within 2^±200, even a product of two squares is a normal number.</summary>
    private const int SafeExponent = 200;

    /// <summary>2^e and 2^−e are both normal numbers up to this e.</summary>
    private const int NormalExponent = 1022;

    public bool IsIdentity => DesignExponent == 0 && TargetExponent == 0;

    public double DesignMultiplier => Math.ScaleB(1, -DesignExponent);

    public static Rescaling Choose(double[] largestOfPredictors, LongArray<double> target, double ridge)
    {
        Rescaling centred = new(Centre(largestOfPredictors), Centre([Largest(target)]));
        bool keepsRidge = ridge == 0 || double.IsNormal(centred.ScaleRidge(ridge));
        return keepsRidge ? centred : centred with { DesignExponent = 0 };
    }

    /// <summary>The ridge is added to XᵀWX, so it scales as the square of X.</summary>
    public double ScaleRidge(double ridge) => Math.ScaleB(ridge, -2 * DesignExponent);

    public void ScaleTarget(LongArray<double> target) => ScaleAll(target, -TargetExponent);

    public void RestoreResiduals(LongArray<double> residuals) => ScaleAll(residuals, TargetExponent);

    /// <summary>Brings a number in the units of y back to the table's.</summary>
    public double RestoreTarget(double value) => Math.ScaleB(value, TargetExponent);

    /// <summary>Brings a number in the units of y over X back to the table's.</summary>
    public double RestoreCoefficient(double value) => Math.ScaleB(value, TargetExponent - DesignExponent);

    /// <summary>Zero for ordinary magnitudes; otherwise the exponent halfway between the extremes.</summary>
    private static int Centre(double[] magnitudes)
    {
        int low = int.MaxValue, high = int.MinValue;
        foreach (double magnitude in magnitudes)
        {
            if (magnitude > 0)
            {
                low = Math.Min(low, Math.ILogB(magnitude));
                high = Math.Max(high, Math.ILogB(magnitude));
            }
        }

        if (low >= -SafeExponent && high <= SafeExponent)
            return 0;

        // Neither the multiplier nor the largest entry times it may overflow.
        int least = Math.Max(high, 0) - NormalExponent;
        return Math.Clamp((low + high) / 2, least, NormalExponent);
    }

    private static double Largest(LongArray<double> values)
    {
        double largest = 0;
        for (long i = 0; i < values.Length; i++)
            largest = Math.Max(largest, Math.Abs(values[i]));
        return largest;
    }

    private static void ScaleAll(LongArray<double> values, int exponent)
    {
        if (exponent == 0)
            return;
        for (long i = 0; i < values.Length; i++)
            values[i] = Math.ScaleB(values[i], exponent);
    }
}
