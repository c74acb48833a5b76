using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// A run of the columns of A, and the same run of the job's long vectors, its long scaling and its long output.
/// Each of those has one row per vector and one column per column of the matrix, in either layout.
/// </summary>
internal readonly record struct Block(
    MatrixData Matrix,
    long FirstColumn,
    DenseView? Vectors = null,
    DenseView? Scaling = null,
    DenseView? Output = null);

/// <summary>Columns of a block that are stored together, from its column Offset on.</summary>
internal readonly record struct Segment(MatrixData Data, long Offset);
