using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>An .npy file that several processes fill, each its own run of rows.</summary>
internal static class NpySlices
{
    /// <summary>Creates a file of zeros with the shape's Rows, Columns, Field and IsFlat.</summary>
    public static void Create(string path, MatrixShape shape)
    {
        using FileStream file = new(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        NpyHeader header = NpyHeader.Of(shape, Axis.Rows);
        file.Write(header.ToBytes());
        file.SetLength(file.Position + (header.Count * header.Type.Bytes));
    }

    /// <summary>
    /// Writes the columns of a view, in any layout, as the rows from firstRow on. They are on the disk when it returns.
    /// </summary>
    public static void Write(string path, long firstRow, DenseView rowsAsColumns)
    {
        const FileShare WithOtherWriters = FileShare.ReadWrite | FileShare.Delete;
        using FileStream file = new(path, FileMode.Open, FileAccess.ReadWrite, WithOtherWriters, bufferSize: 0);
        ReadContext context = ReadContext.Named(path);
        NpyHeader header = context.Guard(() => NpyHeader.Read(file, file.Length, context));
        MatrixShape shape = header.ToShape(context);
        long rowCount = rowsAsColumns.Columns;
        long rowLength = rowsAsColumns.Rows;
        bool sameLayout = header.Type.IsNative && !header.FortranOrder && shape.Field == rowsAsColumns.Field;
        bool fits = rowLength == shape.Columns && firstRow >= 0 && firstRow + rowCount <= shape.Rows;
        if (!sameLayout || !fits)
        {
            throw context.Fault(
                $"{rowCount} rows of {rowLength} numbers, from row {firstRow + 1} on, "
                + $"do not belong in this {shape.Rows} x {shape.Columns} array");
        }

        file.Position = header.DataOffset + (firstRow * shape.Columns * header.Type.Bytes);
        using DenseData rows = new(rowsAsColumns);
        NpyWriter.WriteNumbers(file, rows, Axis.Columns, default);
        file.Flush(flushToDisk: true);
    }
}
