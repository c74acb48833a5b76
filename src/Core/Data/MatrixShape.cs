using Plumb.Kernels;

namespace Plumb.Data;

/// <summary>
/// A matrix as its file or its caller has it. Entries counts those stored. A flat one is a list, shaped Rows×1.
/// </summary>
internal readonly record struct MatrixShape(
    long Rows, long Columns, Field Field, MatrixKind Kind, long Entries, bool IsFlat = false)
{
    /// <summary>The longest short side. Its m×m complex matrices still fit the kernels' indices.</summary>
    public const int MaxShortSide = 30_000;

    /// <summary>The side that is cut into blocks. A square matrix counts as wide.</summary>
    public Axis LongAxis => Rows > Columns ? Axis.Rows : Axis.Columns;

    public static MatrixShape Dense(long rows, long columns, Field field, bool flat = false) =>
        new(rows, columns, field, MatrixKind.Dense, rows * columns, flat);

    /// <summary>How many rows, or columns, there are.</summary>
    public long Along(Axis axis) => axis == Axis.Rows ? Rows : Columns;

    /// <summary>How long each row, or column, is.</summary>
    public long Across(Axis axis) => axis == Axis.Rows ? Columns : Rows;
}
