namespace Plumb.Kernels;

/// <summary>Each thread's scratch memory, kept from call to call. It holds whatever was last left there.</summary>
internal static unsafe class PackingBuffers
{
    [ThreadStatic]
    private static Storage? _packing;

    [ThreadStatic]
    private static Storage? _panels;

    /// <summary>Room for a block of each operand. Only the pages that are used cost anything.</summary>
    public static double* Operands => (double*)(_packing ??= Storage.Allocate((BlockSizes.Rows + BlockSizes.Columns) * BlockSizes.Depth * sizeof(double))).Pointer;

    /// <summary>For a kernel that calls the products, which use <see cref="Operands"/>. It is valid until the next call.</summary>
    public static LongArray<T> Panels<T>(long length)
        where T : unmanaged
    {
        if (_panels is null || _panels.Bytes < length * sizeof(T))
        {
            Storage larger = Storage.Allocate(length * sizeof(T));
            _panels?.Dispose();
            _panels = larger;
        }

        return _panels.As<T>();
    }
}
