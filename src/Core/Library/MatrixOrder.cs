namespace Plumb;

/// <summary>How a matrix is stored.</summary>
public enum MatrixOrder
{
    /// <summary>One column after another; for a sparse matrix, compressed columns (CSC).</summary>
    ColumnMajor,

    /// <summary>One row after another; for a sparse matrix, compressed rows (CSR).</summary>
    RowMajor,
}
