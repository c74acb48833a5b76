using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Method;

/// <summary>Norms and dot products of short vectors.</summary>
internal static class Norms
{
    /// <summary>The 2-norm, also where its square overflows or underflows.</summary>
    public static double Two(ReadOnlySpan<double> x)
    {
        double squares = Dot(x, x);
        if (squares is > 1e-280 and < 1e280 || double.IsNaN(squares))
            return Math.Sqrt(squares);
        double largest = 0;
        foreach (double entry in x)
            largest = Math.Max(largest, Math.Abs(entry));
        if (largest == 0 || double.IsInfinity(largest))
            return largest;
        squares = 0;
        foreach (double entry in x)
            squares += entry / largest * (entry / largest);
        return largest * Math.Sqrt(squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
            sums += new Vector<double>(x[i..]) * new Vector<double>(y[i..]);
        double sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>Scales x to norm 1, unless it is zero, and returns the norm it had.</summary>
    public static double Normalise(Span<double> x)
    {
        double norm = Two(x);
        for (int i = 0; norm > 0 && i < x.Length; i++)
            x[i] /= norm;
        return norm;
    }
}
