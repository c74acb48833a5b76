namespace Plumb.Kernels;

/// <summary>Working memory for one thread, which grows on demand and is then reused. Its contents are whatever was left there.</summary>
internal sealed class ScratchBuffer : IDisposable
{
    private const long KeptBytes = 20 << 20;

    private Storage? _storage;

    public LongArray<T> Take<T>(long length)
        where T : unmanaged
    {
        if (_storage is null || _storage.As<T>().Length < length)
        {
            Dispose();
            _storage = Storage.Allocate(length * System.Runtime.CompilerServices.Unsafe.SizeOf<T>());
        }

        return _storage.As<T>().Slice(0, length);
    }

    public VectorGroup TakeGroup(long rows, int limbs, int width)
    {
        long plane = VectorGroup.Pad(rows * width);
        return new(Take<double>(plane * limbs), plane, limbs, width);
    }

    /// <summary>Gives back what is too large to keep between rounds.</summary>
    public void Trim()
    {
        if (_storage?.Bytes > KeptBytes)
            Dispose();
    }

    public void Dispose()
    {
        _storage?.Dispose();
        _storage = null;
    }
}
