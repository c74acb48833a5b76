using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>A job's exact results for one reading of its matrix, and how far Plumb's are from them.</summary>
internal sealed class Truth
{
    private const double Epsilon = Problems.Epsilon;

    private readonly HardJob _job;
    private readonly ExactMatrix _a;
    private readonly double[] _weights;

    /// <summary>Of least squares with the job's vector; for leverage, with each unit vector.</summary>
    private readonly ExactSolution _solution;

    public Truth(HardJob job, ExactMatrix matrix)
    {
        _job = job;
        _a = job.Scaled(matrix);
        _weights = job.RealWeights;
        if (job.Spec.Command == JobCommand.Leverage && job.A.Rows <= job.A.Columns)
        {
            _a = _a.Transposed;
            _weights = [.. Enumerable.Repeat(1.0, _a.Rows)];
        }

        // The nearest point to b of {x : A·x = c} is b − A⁺·(A·b − c).
        _solution = Solve(job.Spec.Command switch
        {
            JobCommand.Leverage => UnitVectors,
            JobCommand.Lstsq => B,
            _ when job.Offset is null => _a * B,
            _ => (_a * B) - job.Exactly(job.Offset),
        });
    }

    public int Rank => _solution.Rank / Components;

    /// <summary>Of least squares, rounded.</summary>
    public double[] X =>
        [.. Enumerable.Range(0, _a.Columns).Select(j => _solution.Numerators[j, 0].Over(_solution.Denominator))];

    private int Components => _job.A.Components;

    private ExactMatrix B => _job.Exactly(_job.Vectors);

    private ExactMatrix UnitVectors =>
        ExactMatrix.Of(_a.Rows, _a.Rows / Components, (i, j) => i == j * Components ? 1 : 0);

    /// <summary>
    /// The largest relative error of the results. As the docs say, one that cancels to below ε times its input is
    /// measured against that much.
    /// </summary>
    public double Error(JobResult result)
    {
        var found = _job.Exactly(Jobs.Columns(result.Result));
        if (_job.Spec.Command == JobCommand.Leverage)
            return ErrorOfLeverage(result);
        if (_job.Spec.Command == JobCommand.Project)
        {
            var projection = _job.Spec.Onto == Subspace.Row ? _solution : _solution.TakenFrom(B);
            return Distance(projection, found, input: B.Norm(0, 1));
        }

        double error = Distance(_solution, found, input: SizeOfSolution());
        if (result.Residual is null)
            return error;
        var residual = _solution.Times(_a).TakenFrom(B);
        return Math.Max(error, Distance(residual, _job.Exactly(Jobs.Columns(result.Residual)), input: B.Norm(0, 1)));
    }

    /// <summary>
    /// The largest relative error among the standard errors, which are σ times the roots of the factors.
    /// </summary>
    public double ErrorOfStandardErrors(FitStatistics statistics)
    {
        // x = M·y, and y has the variances 1/w.
        var map = Solve(UnitVectors);
        double[] roots = [.. _weights.Select(Math.Sqrt)];
        double worst = 0;
        for (int term = 0; term < _job.A.Columns; term++)
        {
            var entries =
                from i in Enumerable.Range(0, _job.A.Rows)
                from j in Enumerable.Range(term * Components, Components)
                where roots[i * Components] > 0
                select (Dyadic)(map.Numerators[j, i].Over(map.Denominator) / roots[i * Components]);
            Dyadic variance = entries.Aggregate(default(Dyadic), (sum, entry) => sum + (entry * entry));
            double expected = Math.Sqrt(variance.Round());
            double difference = Math.Abs(Math.Sqrt(statistics.VarianceFactors[term]) - expected);
            worst = Math.Max(worst, difference == 0 ? 0 : difference / expected);
        }

        var residual = _solution.Times(_a).TakenFrom(B);
        double norm = residual.Numerators.Map((i, _, entry) => entry * roots[i]).Norm(0, residual.Denominator);
        double leastShare = roots.Where(root => root > 0).DefaultIfEmpty(1).Min(root => root / roots.Max());
        double floor = Epsilon * B.Map((i, _, entry) => entry * roots[i]).Norm(0, 1) * leastShare;
        double miss = Math.Abs(Math.Sqrt(statistics.ResidualSumOfSquares) - norm);
        return Math.Max(worst, miss == 0 ? 0 : miss / Math.Max(norm, floor));
    }

    private static double Distance(ExactSolution expected, ExactMatrix found, double input)
    {
        double distance = expected.TakenFrom(found).Numerators.Norm(0, expected.Denominator);
        double norm = expected.Numerators.Norm(0, expected.Denominator);
        return distance == 0 ? 0 : distance / Math.Max(norm, Epsilon * input);
    }

    private ExactSolution Solve(ExactMatrix right) => ExactSolution.Of(_a, right, _weights, _job.Spec.Ridge);

    /// <summary>
    /// ‖b‖/‖A‖, with the weights and the ridge. A solution is no shorter than that unless b misses the range.
    /// </summary>
    private double SizeOfSolution()
    {
        ExactMatrix Weighted(ExactMatrix x) => x.Map((i, _, entry) => entry * Math.Sqrt(_weights[i]));
        var a = Weighted(_a);
        double norm = Enumerable.Range(0, a.Columns).Select(j => a.Norm(j, 1)).Aggregate(0.0, double.Hypot);
        return norm == 0 ? 0 : Weighted(B).Norm(0, 1) / (norm + Math.Sqrt(_job.Spec.Ridge));
    }

    /// <summary>The scores are the diagonal of A·A⁺.</summary>
    private double ErrorOfLeverage(JobResult result)
    {
        var scores = ExactMatrix.Of(_a.Rows / Components, 1, (i, _) =>
            Enumerable.Range(0, _a.Columns)
                .Aggregate(default(Dyadic), (sum, j) => sum + (_a[i * Components, j] * _solution.Numerators[j, i])));
        var found = ExactMatrix.OfVectors(Jobs.Columns(result.Result), components: 1);
        return Distance(_solution with { Numerators = scores }, found, input: 0);
    }
}
