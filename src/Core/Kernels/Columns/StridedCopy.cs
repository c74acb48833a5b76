using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

internal static unsafe class StridedCopy
{
    /// <summary>target[i·targetStep] = factor·source[i·sourceStep] for i below count.</summary>
    public static void Run(LongArray<double> source, long sourceStep, LongArray<double> target, long targetStep, int count, double factor)
    {
        double* from = source.Slice(0, ((count - 1) * sourceStep) + 1).Pointer, to = target.Slice(0, ((count - 1) * targetStep) + 1).Pointer;
        if (sourceStep == 1 && targetStep == 1 && factor == 1)
            new Span<double>(from, count).CopyTo(new(to, count));
        else
            Scale(from, sourceStep, to, targetStep, count, factor);
        GC.KeepAlive(source.Owner);
        GC.KeepAlive(target.Owner);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double* from, long sourceStep, double* to, long targetStep, int count, double factor)
    {
        // Adding zero turns the −0 of a negative factor into 0.
        for (int i = 0; i < count; i++, from += sourceStep, to += targetStep)
            *to = (factor * *from) + 0.0;
    }
}
