namespace Plumb.Data;

/// <summary>The value is the count of doubles in one number; a complex one is its real part, then its imaginary part.</summary>
internal enum Field
{
    Real = 1,
    Complex = 2,
}

internal enum Axis
{
    Rows,
    Columns,
}

internal enum MatrixKind
{
    Dense,
    Sparse,

    /// <summary>Known only by products in plain precision.</summary>
    Operator,

    /// <summary>An operator whose entries are made as they are needed, and applied like sparse ones.</summary>
    Generated,
}

/// <summary>A matrix as its file or its caller has it. Entries counts those stored; a flat one is a list, shaped Rows×1.</summary>
internal readonly record struct MatrixShape(long Rows, long Columns, Field Field, MatrixKind Kind, long Entries, bool IsFlat = false)
{
    /// <summary>The side that is cut into blocks. A square matrix counts as wide.</summary>
    public Axis LongAxis => Rows > Columns ? Axis.Rows : Axis.Columns;

    public long Along(Axis axis) => axis == Axis.Rows ? Rows : Columns;

    public long Across(Axis axis) => axis == Axis.Rows ? Columns : Rows;
}
