namespace Plumb.Data;

/// <summary>
/// A matrix of which any run of rows or of columns can be had without holding the rest.
/// It is safe to read from several threads.
/// </summary>
internal interface IMatrixSource : IDisposable
{
    MatrixShape Shape { get; }

    /// <summary>
    /// The given rows or columns, always as the columns of the result: rows come back transposed, and not conjugated.
    /// Sparse data comes back compressed by column. The caller disposes the result, and does so before the source.
    /// </summary>
    MatrixData Read(Axis axis, long start, long count);
}
