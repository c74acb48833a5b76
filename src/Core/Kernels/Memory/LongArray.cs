using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Plumb.Kernels;

/// <summary>
/// A bounds-checked view with 64-bit indices. Each access keeps the owner alive up to that point, as the compiler would
/// otherwise drop it and keep only the pointer. From there a span holds a managed array by itself, but not a
/// <see cref="Storage"/>.
/// </summary>
internal readonly unsafe struct LongArray<T>(T* pointer, long length, object? owner)
    where T : unmanaged
{
    public T* Pointer { get; } = pointer;

    public long Length { get; } = length;

    public object? Owner { get; } = owner;

    public ref T this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)index, (ulong)Length);
            ref T entry = ref Pointer[index];
            GC.KeepAlive(Owner);
            return ref entry;
        }
    }

    public LongArray<T> Slice(long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)start, (ulong)Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)count, (ulong)(Length - start));
        return new(Pointer + start, count, Owner);
    }

    public Span<T> Span(long start, int count)
    {
        Span<T> span = new(Slice(start, count).Pointer, count);
        GC.KeepAlive(Owner);
        return span;
    }

    public Span<T> Span() => Span(0, checked((int)Length));

    public LongArray<T> Slice(long start) => Slice(start, Length - start);

    public bool Overlaps(LongArray<T> other) =>
        Pointer < other.Pointer + other.Length && other.Pointer < Pointer + Length;

    public void Clear()
    {
        NativeMemory.Clear(Pointer, (nuint)(Length * sizeof(T)));
        GC.KeepAlive(Owner);
    }

    public LongArray<TOther> Cast<TOther>()
        where TOther : unmanaged => new((TOther*)Pointer, Length * sizeof(T) / sizeof(TOther), Owner);
}

internal static unsafe class LongArray
{
    /// <summary>Zeroed, aligned to a cache line, and collected like any array.</summary>
    public static LongArray<T> Allocate<T>(long length)
        where T : unmanaged
    {
        const int Alignment = Storage.CacheLineBytes;
        long words = checked((length * sizeof(T)) + Alignment + sizeof(long) - 1) / sizeof(long);
        if (words > Array.MaxLength)
            return Storage.Allocate(length * sizeof(T)).As<T>();
        long[] array = GC.AllocateArray<long>((int)words, pinned: true);
        nint start = (nint)Unsafe.AsPointer(ref array[0]);
        Storage.PreferHugePages((byte*)start, words * sizeof(long));
        nint aligned = (start + Alignment - 1) & -Alignment;
        return new((T*)aligned, length, array);
    }

    public static LongArray<T> Copy<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        LongArray<T> copy = Allocate<T>(values.Length);
        values.CopyTo(copy.Span());
        return copy;
    }
}
