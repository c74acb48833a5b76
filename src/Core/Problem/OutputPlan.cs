using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>A result, computed as Count rows by Length columns. Users get its transpose, or a list if flat.</summary>
internal sealed record OutputPlan(long Length, int Count, Field Field, bool IsFlat, bool IsLong)
{
    public long Bytes => Length * Count * (int)Field * sizeof(double);

    /// <summary>Zeros for the result. A long one is native memory, which costs nothing until it is written.</summary>
    public DenseView Allocate() => IsLong ? In(Storage.Allocate(Bytes)) : DenseView.Allocate(Field, Count, Length);

    public DenseView In(Storage storage) => DenseView.ColumnMajor(storage.As<double>(), Field, Count, Length);

    /// <summary>The computed result as users get it.</summary>
    public DenseData ForUser(DenseView computed, params IDisposable[] owned) =>
        new(computed.Transposed, owned) { IsFlat = IsFlat };
}
