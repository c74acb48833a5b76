using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Prints every entry of a matrix, on all cores.</summary>
internal static class DenseTextWriter
{
    private const int ParallelEntries = 1 << 15;

    public static void WriteDelimited(Stream stream, IMatrixSource matrix, char delimiter, CancellationToken cancellation)
    {
        long columns = matrix.Shape.Columns;
        int parts = (int)matrix.Shape.Field;
        Write(stream, matrix, Axis.Rows, (text, run, first) =>
        {
            long column = first % columns;
            for (int i = 0; i < run.Length; i += parts)
            {
                if (parts == 1)
                    text.Add(run[i]);
                else
                    text.AddComplex(run[i], run[i + 1]);
                column = column + 1 == columns ? 0 : column + 1;
                text.Add(column == 0 ? '\n' : delimiter);
            }
        }, cancellation);
    }

    /// <summary>Calls print with runs of doubles in the order of the major axis, each with the count of entries before it.</summary>
    public static void Write(Stream stream, IMatrixSource matrix, Axis major, Action<TextBuffer, ReadOnlySpan<double>, long> print, CancellationToken cancellation)
    {
        using IEnumerator<LongArray<double>> runs = MatrixScan.Dense(matrix, major, cancellation).GetEnumerator();
        long taken = 0;
        OrderedWork.Run(matrix.Shape.Entries > ParallelEntries ? Environment.ProcessorCount : 1, () =>
        {
            TextBuffer text = new();
            List<double> run = [];
            long first = 0;
            return new OrderedWork.Worker(Take, () => print(text, CollectionsMarshal.AsSpan(run), first), () => text.MoveTo(stream));

            bool Take()
            {
                if (!runs.MoveNext())
                    return false;
                run.Clear();
                run.AddRange(runs.Current.Span());
                (first, taken) = (taken, taken + (run.Count / (int)matrix.Shape.Field));
                return true;
            }
        }, cancellation);
    }
}
