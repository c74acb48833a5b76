using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Prints every entry of a matrix, on all cores.</summary>
internal static class DenseTextWriter
{
    /// <summary>Fewer entries make only one run, which one thread prints.</summary>
    private const int ParallelEntries = 1 << 15;

    /// <summary>Prints a run of whole entries. It is called on many threads at once.</summary>
    public delegate void RunPrinter(TextBuffer text, ReadOnlySpan<double> run, long entriesBefore);

    public static void WriteDelimited(
        Stream stream, IMatrixSource matrix, char delimiter, CancellationToken cancellation)
    {
        long columns = matrix.Shape.Columns;
        int components = (int)matrix.Shape.Field;
        Write(stream, matrix, Axis.Rows, Print, cancellation);

        void Print(TextBuffer text, ReadOnlySpan<double> run, long entriesBefore)
        {
            long column = entriesBefore % columns;
            for (int i = 0; i < run.Length; i += components)
            {
                if (components == 1)
                    text.Add(run[i]);
                else
                    text.AddComplex(run[i], run[i + 1]);
                column = column + 1 == columns ? 0 : column + 1;
                text.Add(column == 0 ? '\n' : delimiter);
            }
        }
    }

    /// <summary>Prints the entries in the order of the major axis.</summary>
    public static void Write(
        Stream stream, IMatrixSource matrix, Axis major, RunPrinter print, CancellationToken cancellation)
    {
        using IEnumerator<LongArray<double>> runs = DenseScan.Runs(matrix, major, cancellation).GetEnumerator();
        long entriesTaken = 0;
        int threads = matrix.Shape.Entries > ParallelEntries ? Environment.ProcessorCount : 1;
        OrderedWork.Run(threads, CreateWorker, cancellation);

        OrderedWork.Worker CreateWorker()
        {
            TextBuffer text = new();
            List<double> run = [];
            long entriesBefore = 0;
            return new OrderedWork.Worker(
                Take,
                Process: () => print(text, CollectionsMarshal.AsSpan(run), entriesBefore),
                Deliver: () => text.MoveTo(stream));

            bool Take()
            {
                if (!runs.MoveNext())
                    return false;

                // The scan reuses its buffer, so the thread needs a copy.
                run.Clear();
                run.AddRange(runs.Current.Span());
                entriesBefore = entriesTaken;
                entriesTaken += run.Count / (int)matrix.Shape.Field;
                return true;
            }
        }
    }
}
