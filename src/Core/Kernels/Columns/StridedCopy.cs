using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>Moves one vector into or out of a group, or scales it in place.</summary>
internal static unsafe class StridedCopy
{
    /// <summary>target[i·targetStep] = multiplier·source[i·sourceStep] for i below count. Bounds are checked.</summary>
    public static void Run(
        LongArray<double> source,
        long sourceStep,
        LongArray<double> target,
        long targetStep,
        int count,
        double multiplier)
    {
        double* from = source.Slice(0, ((count - 1) * sourceStep) + 1).Pointer;
        double* to = target.Slice(0, ((count - 1) * targetStep) + 1).Pointer;
        if (sourceStep == 1 && targetStep == 1 && multiplier == 1)
            new Span<double>(from, count).CopyTo(new(to, count));
        else
            Scale(from, sourceStep, to, targetStep, count, multiplier);
        GC.KeepAlive(source.Owner);
        GC.KeepAlive(target.Owner);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double* from, long sourceStep, double* to, long targetStep, int count, double multiplier)
    {
        // Adding zero turns the −0 of a negative multiplier into 0.
        for (int i = 0; i < count; i++, from += sourceStep, to += targetStep)
            *to = (multiplier * *from) + 0.0;
    }
}
