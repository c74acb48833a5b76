using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Arrays that are freed as soon as they are dead, where the collector would leave them resident. No view of one may
/// be used after that, so nothing in a result comes from here. It serves one thread, and may be used again.
/// </summary>
internal sealed class Temporaries : IDisposable
{
    /// <summary>Below a huge page, fresh pages cost more than the collector's used ones.</summary>
    private const long LargeBytes = 2 << 20;

    private readonly List<Storage> _live = [];

    /// <summary>Of the large arrays that are not yet freed.</summary>
    public long LiveBytes => _live.Sum(storage => storage.Bytes);

    /// <summary>Zeroed, and aligned to a cache line.</summary>
    public LongArray<T> Allocate<T>(long length)
        where T : unmanaged
    {
        long bytes = checked(length * Unsafe.SizeOf<T>());
        if (bytes < LargeBytes)
            return LongArray.Allocate<T>(length);
        _live.Add(Storage.AllocatePages(bytes));
        return _live[^1].As<T>();
    }

    public MatrixView<T> Matrix<T>(int rows, int columns)
        where T : unmanaged => new(Allocate<T>((long)rows * columns), rows, columns, rows);

    /// <summary>Frees the whole array that this is a view of.</summary>
    public void Free<T>(LongArray<T> values)
        where T : unmanaged
    {
        if (values.Owner is Storage storage && _live.Remove(storage))
            storage.Dispose();
    }

    public void Free<T>(MatrixView<T> matrix)
        where T : unmanaged => Free(matrix.Values);

    /// <summary>Frees all that are left.</summary>
    public void Dispose()
    {
        foreach (Storage storage in _live)
            storage.Dispose();
        _live.Clear();
    }
}
