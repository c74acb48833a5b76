using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>Bulk bytes outside the managed heap, freed when the last of their holders disposes them.</summary>
/// <remarks>Holders may be on any threads: their count is atomic. Nothing guards the bytes themselves.</remarks>
internal sealed class Payload : IDisposable
{
    // A span's length is an int, so a long array is copied in steps.
    private const int CopyStep = 1 << 24;

    private readonly Action _free;
    private int _holders = 1;

    /// <summary>Its content is whatever was there before.</summary>
    public Payload(long length)
    {
        Storage storage = SpareStorage.Take(length);
        Bytes = storage.As<byte>().Slice(0, length);
        _free = () => SpareStorage.Return(storage);
    }

    /// <summary>Bytes that are already somewhere, such as in a mapping. It takes over their owner.</summary>
    public Payload(LongArray<byte> bytes, IDisposable owner)
    {
        Bytes = bytes;
        _free = owner.Dispose;
    }

    public long Length => Bytes.Length;

    public LongArray<byte> Bytes { get; }

    public LongArray<double> Doubles => Bytes.Cast<double>();

    public static Payload CopyOf<T>(LongArray<T> values)
        where T : unmanaged
    {
        LongArray<byte> bytes = values.Cast<byte>();
        Payload copy = new(bytes.Length);
        Copy(bytes, copy.Bytes);
        return copy;
    }

    public static void Copy<T>(LongArray<T> source, LongArray<T> target)
        where T : unmanaged
    {
        for (long at = 0; at < source.Length; at += CopyStep)
        {
            int count = (int)Math.Min(CopyStep, source.Length - at);
            source.Span(at, count).CopyTo(target.Span(at, count));
        }

        GC.KeepAlive(source.Owner);
        GC.KeepAlive(target.Owner);
    }

    /// <summary>Adds a holder. Only a holder may call it.</summary>
    public Payload Share()
    {
        Interlocked.Increment(ref _holders);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
            _free();
    }
}
