using Plumb.Cli.Backends;

namespace Plumb.Cli.Computing;

/// <summary>
/// The vector kernels are compiled for the processor when first used, which takes about as long as starting the command
/// does. Solving a small problem on a spare core lets the two overlap.
/// </summary>
internal static class WarmUp
{
    /// <summary>Just large enough to reach the blocked kernels.</summary>
    private const int Rows = 256, Columns = 24;

    public static void StartFor(string[] arguments)
    {
        bool computes = arguments is ["lstsq" or "project" or "regress" or "leverage" or "factor", _, ..];
        if (computes && Environment.ProcessorCount > 1)
            new Thread(() => TrySolve(arguments)) { IsBackground = true, Name = "plumb warm-up" }.UnsafeStart();
    }

    private static void TrySolve(string[] arguments)
    {
        try
        {
            if (arguments.Any(argument => argument.StartsWith("--workers", StringComparison.Ordinal)))
                InProcessCluster.WarmUp();
            Solve();
        }
        catch (Exception)
        {
            // Here it would end the process with a trace. If the cause matters, the job meets it too and explains it.
        }
    }

    private static void Solve()
    {
        // The right-hand side, then the matrix. The sines of squares look random, so it has full rank.
        double[] values = new double[Rows * (Columns + 1)];
        for (int i = 0; i < values.Length; i++)
            values[i] = Math.Sin((double)i * i);
        LinearMap.FromDense(Rows, Columns, values.AsMemory(Rows), MatrixOrder.RowMajor)
            .Factor(new() { Threads = 1 })
            .Solve<double>(values.AsSpan(0, Rows), new double[Columns]);
    }
}
