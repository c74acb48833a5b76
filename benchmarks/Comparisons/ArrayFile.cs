using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

/// <summary>Real dense files as the column-major arrays that a caller of a library would hold.</summary>
internal static class ArrayFile
{
    public static (double[] Values, int Rows, int Columns) Read(string path)
    {
        using MatrixData data = MatrixFile.Read(path, ReadOptions.Default);
        DenseView source = data.ToDense();
        double[] values = new double[source.Rows * source.Columns];
        using Storage pinned = Storage.Pin<double>(values);
        source.CopyTo(DenseView.ColumnMajor(pinned.As<double>(), Field.Real, source.Rows, source.Columns));
        return (values, (int)source.Rows, (int)source.Columns);
    }

    public static void Write(string path, double[] values, int columns)
    {
        Storage pinned = Storage.Pin<double>(values);
        DenseView view = DenseView.ColumnMajor(pinned.As<double>(), Field.Real, values.Length / columns, columns);
        using DenseData data = new(view, pinned) { IsFlat = columns == 1 };
        MatrixFile.Write(path, data);
    }
}
