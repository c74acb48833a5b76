using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Regression;

/// <summary>The one way from a regression to a place where jobs run: threads, or a cluster.</summary>
internal interface ISolver
{
    Solution Solve(RegressionProblem problem);
}

/// <summary>What a solver found, in the rescaled units.</summary>
internal sealed record Solution(double[] Estimates, FitStatistics Statistics, IReadOnlyList<string> Warnings)
{
    /// <summary>Copies the estimates out of a column, so that the job's memory can go.</summary>
    public static Solution Of(DenseView column, FitStatistics statistics, IReadOnlyList<string> warnings)
    {
        double[] estimates = new double[column.Rows];
        for (int j = 0; j < estimates.Length; j++)
            estimates[j] = column[j, 0].Real;
        return new(estimates, statistics, warnings);
    }
}
