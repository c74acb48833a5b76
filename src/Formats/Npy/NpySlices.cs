using Plumb.Data;

namespace Plumb.Formats;

/// <summary>An .npy file that several processes fill, each its own run of rows.</summary>
internal static class NpySlices
{
    /// <summary>Creates a file of zeros with the shape's Rows, Columns, Field and IsFlat.</summary>
    public static void Create(string path, MatrixShape shape) => throw new NotImplementedException();

    /// <summary>Writes the columns of a Count×length view, in any layout, as the rows from firstRow on.</summary>
    public static void Write(string path, long firstRow, DenseView rowsAsColumns) => throw new NotImplementedException();
}
