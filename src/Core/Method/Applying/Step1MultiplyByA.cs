using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// c = A·b, less the offset if there is one. The pass also shows ‖b‖, so a b of moderate size costs no look of its
/// own. Any other is inspected, brought near 1 and multiplied again.
/// </summary>
internal static class Step1MultiplyByA
{
    /// <summary>Within 2^±this, even ε²·b has a square far from underflow, and κ·b one far from overflow.</summary>
    private const int ModerateExponent = 50;

    public static MatrixView<double> Run(Equation equation, JobVectors b, IOffsets? offsets)
    {
        equation.A.Monitor.Enter(Phase.Apply);
        equation.Reset();
        Array.Clear(b.Exponents);
        Multiply(equation, b);
        if (!AreModerate(equation, b, offsets))
        {
            ChooseExponents(equation.A, b, offsets);
            Multiply(equation, b);
        }

        equation.Offsets = offsets?.Load();
        return equation.FirstDefect();
    }

    /// <summary>Brings the larger of b and its offset near 1.</summary>
    public static void ChooseExponents(WideMatrix a, JobVectors b, IOffsets? offsets)
    {
        Inspection? inspection = a.Plan.LongVectors is null ? null : a.Inspect(matrix: false, vectors: true);
        for (int j = 0; j < b.Exponents.Length; j++)
        {
            int? exponent = offsets?.Exponent(j);
            double largest = inspection?.Largest(j) ?? 0;
            if (largest > 0)
                exponent = Math.Max(exponent ?? int.MinValue, Math.ILogB(largest));
            b.Exponents[j] = Math.Clamp(-(exponent ?? 0), -WideMatrix.LargestExponent, WideMatrix.LargestExponent);
        }
    }

    private static void Multiply(Equation equation, JobVectors b)
    {
        if (!equation.HasFirstPass)
            return;
        double[] multipliers = equation.Products.LoadMultipliers;
        for (int v = 0; v < multipliers.Length; v++)
            multipliers[v] = b.LoadMultiplier(v);
        equation.RunFirstPass();
    }

    private static bool AreModerate(Equation equation, JobVectors b, IOffsets? offsets)
    {
        for (int j = 0; j < b.Exponents.Length; j++)
        {
            int first = j * b.Split;
            double norm = double.Hypot(equation.FirstNorm(first), equation.FirstNorm(first + b.Split - 1));

            // Zero may be an underflow, and NaN a bad value.
            bool isModerate = norm > 0 && Math.Abs(Math.ILogB(norm)) <= ModerateExponent;
            if (!isModerate || offsets?.Exponent(j) > ModerateExponent)
                return false;
        }

        return true;
    }
}
