using System.Runtime.InteropServices;

namespace Plumb.Core.Tests;

/// <summary>The system's LAPACK, where it has one.</summary>
internal static class Lapack
{
    private const string Library = "liblapack.so.3";

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <summary>By the SVD, with NumPy's threshold for the rank. A is stored by columns.</summary>
    public static (double[] X, int Rank) LeastSquares(int rows, int columns, double[] a, double[] b)
    {
        int longer = Math.Max(rows, columns);
        double[] x = [.. b, .. new double[longer - rows]];
        double[] work = new double[100 * longer];
        (int one, int room, double threshold) = (1, work.Length, longer * Problems.Epsilon);

        Gelss(ref rows, ref columns, ref one, [.. a], ref rows, x, ref longer,
            new double[longer], ref threshold, out int rank, work, ref room, out int info);

        Assert.Equal(0, info);
        return (x[..columns], rank);
    }

    [DllImport(Library, EntryPoint = "dgelss_")]
    private static extern void Gelss(
        ref int m, ref int n, ref int nrhs, [In, Out] double[] a, ref int lda, [In, Out] double[] b, ref int ldb,
        [Out] double[] s, ref double rcond, out int rank, [Out] double[] work, ref int lwork, out int info);
}
