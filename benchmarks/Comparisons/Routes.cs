using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Benchmarks;

/// <summary>One least-squares job by every route that is open to it, in a warm process.</summary>
internal static class Routes
{
    /// <summary>The routes take turns, so that a busy spell of the machine falls on all of them.</summary>
    private const int Turns = 5;

    /// <summary>A route that is this many times slower than the chosen one is not timed again.</summary>
    private const double Hopeless = 3;

    /// <summary>The route that the cost model takes, and the best time of each by its name in the report.</summary>
    public static (string Chosen, Dictionary<string, double> Seconds) Measure(string matrixFile, string rhsFile)
    {
        using MatrixData matrix = MatrixFile.Read(matrixFile, ReadOptions.Default);
        using MatrixData rhs = MatrixFile.Read(rhsFile, ReadOptions.Default);
        Dictionary<Role, MatrixShape> shapes = new() { [Role.Vectors] = rhs.Shape };
        JobPlan plan = new(new(JobCommand.Lstsq), matrix.Shape, shapes);
        using ThreadHost host = new(plan, matrix, new Dictionary<Role, IMatrixSource> { [Role.Vectors] = rhs });

        Dictionary<string, double> best = [];
        string Time(Strategy? strategy)
        {
            JobReport report = new Job(plan) { Strategy = strategy }.Run(host).Report;
            double seconds = report.FactorSeconds + report.ApplySeconds;
            best[report.Route] = Math.Min(seconds, best.GetValueOrDefault(report.Route, seconds));
            return report.Route;
        }

        string chosen = Time(strategy: null);
        List<Strategy> open = [.. Open(plan)];
        for (int turn = 0; turn < Turns; turn++)
            open.RemoveAll(strategy => Time(strategy) is var route && best[route] > Hopeless * best[chosen]);
        return (chosen, best);
    }

    /// <summary>A route that turns out unsafe falls back, and then counts as the one that ran.</summary>
    private static IEnumerable<Strategy> Open(JobPlan plan)
    {
        Strategy paper = Strategy.Direct(plan);
        Strategy sampled = paper with { SampleStride = ColumnSample.Stride(plan) };
        yield return paper;
        if (sampled != paper)
        {
            yield return sampled;
            if (plan.M > NarrowGram.MostRows)
                yield return sampled with { Route = Route.Rough };
        }

        yield return sampled with { Route = Route.Squaring };
        if (AccurateSquaring.Suits(plan))
            yield return sampled with { Route = Route.AccurateSquaring };
        yield return new(Route.Iterative, new CostModel(plan).IterativeSketchSize);
    }
}
