using System.Diagnostics;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

/// <summary>
/// The inner loop of an iterative algorithm: projections with one factorization, through the public library.
/// </summary>
internal static class RepeatedProjection
{
    private const int CountedCalls = 10;

    /// <summary>The file holds Aᵀ. Returns a call's best time, and the bytes that all threads allocate in it.</summary>
    public static (double Seconds, double Allocated) Measure(
        string transposed, string vectorFile, string output, int? refinements)
    {
        Factorization factorization = Read(transposed).Factor(new() { Refinements = refinements });
        (double[] vectors, _, int count) = ArrayFile.Read(vectorFile);
        double[] result = new double[vectors.Length];
        void Project() => factorization.Project<double>(vectors, result);

        // Long enough for the runtime to have compiled everything for the last time.
        Stopwatch warming = Stopwatch.StartNew();
        while (warming.Elapsed.TotalSeconds < 1)
            Project();
        double seconds = Workload.BestSeconds(() => { }, Project);
        long before = GC.GetTotalAllocatedBytes(precise: true);
        for (int call = 0; call < CountedCalls; call++)
            Project();
        long allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
        ArrayFile.Write(output, result, count);
        return (seconds, (double)allocated / CountedCalls);
    }

    private static LinearMap Read(string transposed)
    {
        using MatrixData data = MatrixFile.Read(transposed, ReadOptions.Default);
        return data is SparseData sparse ? Read(sparse) : Read(data.ToDense());
    }

    /// <summary>In the file's own order.</summary>
    private static LinearMap Read(DenseView tall)
    {
        MatrixOrder order = tall.ColumnStride == 1 ? MatrixOrder.ColumnMajor : MatrixOrder.RowMajor;
        return LinearMap.FromDense((int)tall.Columns, (int)tall.Rows, tall.Values.Span().ToArray(), order);
    }

    private static LinearMap Read(SparseData tall)
    {
        int[] starts = [.. tall.Starts.Span().ToArray().Select(start => (int)start)];
        int[] indices = tall.Indices.Span().ToArray();
        double[] values = tall.Values.Span().ToArray();
        return LinearMap.FromSparse(tall.Width, (int)tall.Lines, starts, indices, values, MatrixOrder.ColumnMajor);
    }
}
