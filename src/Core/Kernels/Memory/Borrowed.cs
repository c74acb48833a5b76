using System.Runtime.InteropServices;

namespace Plumb.Kernels;

/// <summary>Lends a caller's spans to other threads for the length of one call.</summary>
internal static unsafe class Borrowed
{
    /// <summary>The views are valid only until it returns.</summary>
    public delegate TResult Work<in TState, out TResult>(
        TState state, LongArray<double> first, LongArray<double> second, LongArray<double> third);

    public static TResult Run<T, TState, TResult>(
        ReadOnlySpan<T> first, ReadOnlySpan<T> second, ReadOnlySpan<T> third, TState state, Work<TState, TResult> work)
        where T : unmanaged
    {
        fixed (T* a = &MemoryMarshal.GetReference(first))
        fixed (T* b = &MemoryMarshal.GetReference(second))
        fixed (T* c = &MemoryMarshal.GetReference(third))
            return work(state, View(a, first.Length), View(b, second.Length), View(c, third.Length));
    }

    private static LongArray<double> View<T>(T* pointer, int length)
        where T : unmanaged => new LongArray<T>(pointer, length, null).Cast<double>();
}
