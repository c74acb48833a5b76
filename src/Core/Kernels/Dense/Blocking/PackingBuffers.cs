namespace Plumb.Kernels;

/// <summary>Each thread's room for packed operands, kept from call to call. It holds what was left there.</summary>
internal static unsafe class PackingBuffers
{
    [ThreadStatic]
    private static Storage? _operands;

    [ThreadStatic]
    private static ScratchBuffer? _panels;

    public static long OperandsLength => (BlockSizes.Rows + BlockSizes.Columns) * BlockSizes.Depth;

    /// <summary>
    /// <see cref="BlockSizes.Area"/> doubles for the left operand of a product, and then room for the right.
    /// Only the pages that are used cost anything.
    /// </summary>
    public static double* Operands
    {
        get
        {
            _operands ??= Storage.Allocate(OperandsLength * sizeof(double));
            return (double*)_operands.Pointer;
        }
    }

    /// <summary>
    /// For a kernel that itself calls the products, which use <see cref="Operands"/>. It is valid until the next call.
    /// </summary>
    public static LongArray<T> Panels<T>(long length)
        where T : unmanaged => (_panels ??= new()).Take<T>(length);

    /// <summary>Gives back panels that are too large to keep between rounds: they may hold half of m×m.</summary>
    public static void Trim(long keptBytes) => _panels?.Trim(keptBytes);
}
