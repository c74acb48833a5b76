using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

internal static class NpyWriter
{
    /// <summary>C order, unless the matrix is wide and can only be had a run of columns at a time.</summary>
    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        Axis major = DenseScan.IsAtHand(matrix) ? Axis.Rows : matrix.Shape.LongAxis;
        stream.Write(NpyHeader.Of(matrix.Shape, major).ToBytes());
        WriteNumbers(stream, matrix, major, cancellation);
    }

    public static void WriteNumbers(Stream stream, IMatrixSource matrix, Axis major, CancellationToken cancellation)
    {
        foreach (LongArray<double> run in DenseScan.Runs(matrix, major, cancellation))
            stream.Write(run.Cast<byte>().Span());
    }
}
