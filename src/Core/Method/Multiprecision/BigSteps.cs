using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>What steps 2 to 6 do, with L.</summary>
internal static class BigSteps
{
    /// <summary>Adds (L·L*)⁻¹·(A·r − offset) to h, and returns the image norm of that.</summary>
    /// <param name="factor">The factor.</param>
    /// <param name="forward">The pass that found A·r, if r is not zero.</param>
    /// <param name="offsets">The offsets, if any.</param>
    /// <param name="v">Which of their vectors.</param>
    /// <param name="h">With an entry for every real row.</param>
    public static double Correct(Factor factor, BigProducts? forward, ShortVectors? offsets, int v, BigFloat[] h)
    {
        Preconditioner p = factor.P;
        BigTriangle l = factor.Big!.L;
        BigSum sum = new(l.Digits);
        var x = new BigFloat[l.Order];
        for (int i = 0; i < x.Length; i++)
        {
            forward?.AddForward(sum, p.RealRowAt(i), v);
            DoubleDouble offset = offsets?[p.RealRowAt(i), v] ?? default;
            sum.Add(-offset.High);
            sum.Add(-offset.Low);
            x[i] = sum.Take();
        }

        l.Solve(x, sum);
        double image = Norms.Two([.. x.Select(entry => entry.ToDouble())]);
        l.SolveAdjoint(x, sum);
        for (int i = 0; i < x.Length; i++)
        {
            sum.Add(h[p.RealRowAt(i)]);
            sum.Add(x[i]);
            h[p.RealRowAt(i)] = sum.Take();
        }

        return image;
    }
}
