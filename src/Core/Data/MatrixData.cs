using Plumb.Kernels;

namespace Plumb.Data;

/// <summary>
/// A matrix at hand. Disposing frees only what it was given to own; its slices and its transpose own nothing.
/// </summary>
internal abstract class MatrixData(IDisposable[] owned) : IMatrixSource
{
    public abstract MatrixShape Shape { get; }

    public long Rows => Shape.Rows;

    public long Columns => Shape.Columns;

    public Field Field => Shape.Field;

    public abstract MatrixData Read(Axis axis, long start, long count);

    /// <summary>The size of the copy that reading all of it along an axis would make, if any.</summary>
    public virtual long BytesToRead(Axis axis) => 0;

    /// <summary>The entries as a dense matrix; a copy unless they are one already.</summary>
    public abstract DenseView ToDense();

    /// <summary>The runs of columns that it was joined from, at any depth; or else itself.</summary>
    public virtual IEnumerable<MatrixData> ColumnSegments() => [this];

    public void Dispose()
    {
        foreach (IDisposable resource in owned)
            resource.Dispose();
    }
}
