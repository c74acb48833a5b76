namespace Plumb.Data;

internal enum MatrixKind
{
    Dense,
    Sparse,

    /// <summary>Known only by products in plain precision.</summary>
    Operator,

    /// <summary>An operator whose entries are made as they are needed, and applied like sparse ones.</summary>
    Generated,
}
