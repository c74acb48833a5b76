using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Plumb.Benchmarks;

/// <summary>Least squares by Math.NET's thin QR, with its managed provider on all cores.</summary>
internal static class MathNetQr
{
    /// <summary>Returns the seconds that factoring and solving took.</summary>
    public static double Solve(string matrix, string rhs, string output)
    {
        (double[] values, int rows, int columns) = ArrayFile.Read(matrix);
        Matrix<double> x = Matrix<double>.Build.Dense(rows, columns, values);
        Vector<double> y = Vector<double>.Build.Dense(ArrayFile.Read(rhs).Values);
        long start = Stopwatch.GetTimestamp();
        Vector<double> h = x.QR(QRMethod.Thin).Solve(y);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        ArrayFile.Write(output, h.ToArray(), 1);
        return seconds;
    }
}
