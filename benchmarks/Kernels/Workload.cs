using System.Diagnostics;

namespace Plumb.Benchmarks;

/// <summary>
/// One call of a kernel on fixed data. Reset restores what Run overwrites, and Error checks Run's answer.
/// </summary>
internal sealed record Workload(double Flops, Action Reset, Action Run, Func<double> Error)
{
    /// <summary>
    /// The best of at least three runs, and of as many as fit in half a second, after one that compiles the code.
    /// </summary>
    public static double BestSeconds(Action reset, Action run)
    {
        reset();
        run();
        double best = double.PositiveInfinity;
        Stopwatch total = Stopwatch.StartNew();
        for (int count = 0; count < 3 || total.Elapsed.TotalSeconds < 0.5; count++)
        {
            reset();
            long start = Stopwatch.GetTimestamp();
            run();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }
}
