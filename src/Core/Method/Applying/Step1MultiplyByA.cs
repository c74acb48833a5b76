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

    /// <summary>
    /// The first pass, for another to carry. Null unless the vectors are so few that it would only wait for memory.
    /// </summary>
    public static ProductRound? AsRider(WideMatrix a)
    {
        if (a.Plan.LongVectors is not { } vectors)
            return null;
        JobVectors b = new(a.Plan, vectors.Count);
        if (Products.LayoutFor(a.Plan, b.Count * a.Components, limbs: 1).Width > 1)
            return null;
        Products products = new(a, exponents: new int[a.M], b.Count);
        SetMultipliers(products, b);
        return products.Plan(b.ReadTerms | Equation.Measured);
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
        SetMultipliers(equation.Products, b);
        if (equation.A.FirstProduct is { } ridden && equation.Square is null)
            equation.Products.Adopt(b.ReadTerms | Equation.Measured, ridden);
        else
            equation.RunFirstPass();
        equation.A.FirstProduct = null;
    }

    private static void SetMultipliers(Products products, JobVectors b)
    {
        for (int v = 0; v < products.LoadMultipliers.Length; v++)
            products.LoadMultipliers[v] = b.LoadMultiplier(v);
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
