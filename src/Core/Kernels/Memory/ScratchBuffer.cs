using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Working memory for one thread, which grows on demand and is then reused. Its contents are whatever was left there.
/// What it hands out is valid until the next call.
/// </summary>
internal sealed class ScratchBuffer : IDisposable
{
    /// <summary>Up to this size a buffer outlasts a round, so that the next one need not allocate.</summary>
    public const long KeptBytes = 20 << 20;

    private Storage? _storage;

    public LongArray<T> Take<T>(long length)
        where T : unmanaged
    {
        if (_storage is null || _storage.As<T>().Length < length)
        {
            Dispose();
            _storage = Storage.AllocateReturnable(length * Unsafe.SizeOf<T>());
        }

        return _storage.As<T>().Slice(0, length);
    }

    public VectorGroup TakeGroup(long rows, int limbs, int width)
    {
        long limbStride = VectorGroup.Pad(rows * width);
        return new(Take<double>(limbStride * limbs), limbStride, limbs, width);
    }

    /// <summary>Gives back what is too large to keep between rounds.</summary>
    public void Trim(long keptBytes)
    {
        if (_storage?.Bytes > keptBytes)
            Dispose();
    }

    public void Dispose()
    {
        _storage?.Dispose();
        _storage = null;
    }
}
