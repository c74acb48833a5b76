using System.Collections.Concurrent;
using System.Globalization;
using Plumb.Problem;
using Plumb.Running;
using Xunit.Abstractions;

namespace Plumb.Core.Tests;

/// <summary>
/// Random hard jobs against exact arithmetic. PLUMB_EXACT_CASES sets how many, and PLUMB_EXACT_SEED the first.
/// </summary>
public class DifferentialTests(ITestOutputHelper output)
{
    private const double Epsilon = Problems.Epsilon;

    /// <summary>The error above which the docs promise a warning.</summary>
    private const double NotableError = 1e-10;

    private readonly ConcurrentDictionary<string, int> _counts = [];
    private readonly ConcurrentQueue<string> _faults = [];

    [SkippableFact]
    public void No_result_is_further_from_the_truth_than_it_says_or_fits_worse_than_lapacks()
    {
        Skip.IfNot(Lapack.IsInstalled, "There is no LAPACK; install liblapack3.");
        RunCases(seed => new(seed), job => Check(job, checksFit: job.Spec.Command == JobCommand.Lstsq));
    }

    /// <summary>Kinds that are too rare for the quick share to meet.</summary>
    [SkippableTheory]
    [InlineData(308263)] // An exact dependency with a coefficient below double-double.
    [InlineData(318313)] // Heavy rows that contradict each other, beside light ones.
    [InlineData(419913)] // A direction that only the second balance shows.
    [InlineData(443067)] // Noise that is slight when balanced, and large in the job's units.
    [InlineData(463779)] // An anchor that is exchanged through a small pivot.
    [InlineData(123867)] // Dependent rows that miss their right-hand side, in a wide system.
    [InlineData(512445)] // The same, where the dependent row is by far the largest.
    [InlineData(1203346)] // The same in doubles, with an x that is right in norm.
    [InlineData(564877)] // A residual that cancels to the rounding of the last pass.
    public void Nor_is_a_rare_one(int seed)
    {
        Skip.IfNot(Lapack.IsInstalled, "There is no LAPACK; install liblapack3.");
        HardJob job = new(seed);
        Check(job, checksFit: job.Spec.Command == JobCommand.Lstsq);
    }

    /// <summary>Only an operator may fail.</summary>
    [Fact]
    public void Nor_is_one_with_other_options_or_on_an_operator()
    {
        RunCases(seed => new(seed, hasOptions: true), job =>
        {
            try
            {
                Check(job, checksFit: false);
            }
            catch (NotConvergedException) when (job.IsOperator)
            {
                Count("an operator did not converge");
            }
        });
    }

    /// <summary>Beyond 16 dependent rows, these jobs test only combinations. Exact answers cost far more.</summary>
    [Fact]
    public void Nor_is_a_projection_or_leverage_with_many_dependent_rows()
    {
        static bool IsSampled(HardJob job) => job.Spec.Command switch
        {
            JobCommand.Project => job.Offset is null && job.A.Rows <= job.A.Columns,
            JobCommand.Leverage => job.A.Components == 1,
            _ => false,
        };

        RunCases(seed => new(seed, leastDependent: 17), share: 0.1, check: job =>
        {
            if (IsSampled(job))
                Check(job, checksFit: false);
        });
    }

    /// <summary>Each on a route that is drawn at random, with several vectors and at times a tolerance.</summary>
    [Fact]
    public void Nor_is_one_that_is_large_enough_for_the_shortcuts()
    {
        RunCases(seed => new(seed), share: 0.4, check: job =>
        {
            // Multiprecision has no shortcuts, and would take long at this size.
            if (job.A.Structure != Structure.FullRank || job.Run().Report.PrecisionBits > 53)
                return;
            EnlargedJob enlarged = new(job, job.Seed);
            if (Record.Exception(() => Check(job, enlarged)) is { } fault)
                Assert.Fail($"{enlarged}: {fault.Message}");
        });

        string[] routes = ["paper", "sampled", "squared", "sampled-squared", "squared-accurately", "iterative"];
        Assert.All(routes, route => Assert.Contains(route, _counts));
    }

    private void RunCases(Func<int, HardJob> make, Action<HardJob> check, double share = 1)
    {
        int first = Setting("PLUMB_EXACT_SEED", 0);
        int cases = (int)(share * Setting("PLUMB_EXACT_CASES", 1500));
        ParallelOptions cores = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

        Parallel.For(first, first + cases, cores, seed =>
        {
            HardJob job = make(seed);
            if (Record.Exception(() => check(job)) is { } fault)
                _faults.Enqueue($"{job}: {fault.Message}");
        });

        foreach (var (outcome, count) in _counts.OrderBy(pair => pair.Key))
            output.WriteLine($"{count,7} {outcome}");
        Assert.True(_faults.IsEmpty, $"{_faults.Count} faults:\n{string.Join('\n', _faults.Take(60))}");
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    /// <summary>Of the matrix as it is stored and as it was meant, those that have the rank that Plumb found.</summary>
    private static IEnumerable<Truth> TruthsAtRank(HardJob job, int rank)
    {
        Truth stored = new(job, job.A.Exact);
        if (stored.Rank == rank || job.Spec.Ridge > 0)
            yield return stored;

        // An operator cannot show whether a dependency is exact.
        if (job.Spec.Ridge > 0 || (stored.Rank == rank && !job.IsOperator))
            yield break;
        Truth meant = new(job, job.A.Meant);
        if (meant.Rank == rank)
            yield return meant;
    }

    private void Check(HardJob job, bool checksFit)
    {
        JobResult result = job.Run();
        double reported = result.Report.Error;
        bool hasGivenUp = result.Warnings.Any(warning => warning.Contains("gave up"));
        string said = $"rank {result.Report.Rank}, {result.Report.PrecisionBits} bits, error {reported:0.0e0}";
        Assert.Equal(reported > NotableError, result.Warnings.Any(warning => warning.Contains("relative error")));
        Assert.True(!hasGivenUp || reported >= 1, said);

        List<Truth> truths = hasGivenUp ? [] : [.. TruthsAtRank(job, result.Report.Rank)];
        if (reported < 1)
        {
            Assert.True(truths.Count > 0, $"{said}: a wrong rank");
            double error = truths.Min(truth => truth.Error(result));

            // The distance is itself right to a few roundings.
            Assert.True(error <= reported * (1 + (16 * Epsilon)), $"{said}: off by {error:0.0e0}");
            if (result.Statistics is { StandardErrorAccuracy: < 1 and var accuracy } statistics)
            {
                double off = truths.Min(truth => truth.ErrorOfStandardErrors(statistics));
                Assert.True(off <= accuracy, $"{said}: standard errors off by {off:0.0e0}, not {accuracy:0.0e0}");
            }
        }

        if (checksFit)
            CheckFit(job, result, truths.FirstOrDefault(), said);
        Count(job, result, hasGivenUp);
    }

    private void Check(HardJob job, EnlargedJob enlarged)
    {
        var (whole, parts) = enlarged.Run();
        double reported = whole.Report.Error;
        string said = $"{whole.Report.Route}, {whole.Report.Refinements} steps, error {reported:0.0e0}";
        Count(whole.Report.Route);
        bool isWarned = whole.Warnings.Any(warning => warning.Contains("relative error"));
        Assert.True(isWarned == reported > (enlarged.Tolerance ?? NotableError), said);
        if (reported >= 1)
            return;

        // The small job shows what the problem allows, unless it is square and its projection is simply zero.
        double allowed = Math.Max(enlarged.Tolerance ?? NotableError, 100 * job.Run().Report.Error);
        Assert.True(reported <= allowed || job.A.Rows == job.A.Columns, $"{said}: more than {allowed:0.0e0}");
        List<Truth> truths = [.. TruthsAtRank(job, whole.Report.Rank)];
        Assert.True(truths.Count > 0, $"{said}: a wrong rank");
        double error = parts.Max(part => truths.Min(truth => truth.Error(part)));
        Assert.True(error <= Math.Max(Epsilon, reported * (1 + (16 * Epsilon))), $"{said}: off by {error:0.0e0}");
    }

    private void CheckFit(HardJob job, JobResult result, Truth truth, string said)
    {
        LapackFit lapack = new(job);
        double[] x = lapack.Reals(Jobs.Columns(result.Result));
        double misfit = lapack.Misfit(x);
        double theirs = lapack.Misfit(lapack.X);

        // Even the true solution fits worse once it is rounded, by an amount that the rank tolerance bounds.
        double rounding = 32 * Epsilon * lapack.Terms(truth?.X ?? x);
        if (misfit <= theirs + rounding)
            return;

        // The docs name two exceptions, which are counted. A singular value may lie between the two thresholds for the
        // rank; and the least norm may lean on rounding, if that moves the fit by less than 10⁻⁸ of b.
        bool keptOneMore = truth is null && lapack.Rank == result.Report.Rank + 1;
        bool isRounded = job.A.Structure == Structure.DependentUpToRounding;
        bool isSlight = isRounded && misfit - theirs <= 1e-8 * lapack.Misfit(new double[x.Length]);
        Assert.True(keptOneMore || isSlight, $"{said}: misfit {misfit:0.0e0}, but LAPACK's is {theirs:0.0e0}");
        Count(keptOneMore ? "a worse fit: LAPACK kept one more direction" : "a worse fit, by less than 1e-8 of b");
    }

    private void Count(string what) => _counts.AddOrUpdate(what, 1, (_, count) => count + 1);

    private void Count(HardJob job, JobResult result, bool hasGivenUp)
    {
        string outcome = result.Report.Error switch
        {
            _ when hasGivenUp => "a warning: directions given up",
            > NotableError => "a warning: error above 1e-10",
            > 2 * Epsilon => "error up to 1e-10",
            _ => "exact to the last digit",
        };
        Count(outcome);
        Count($"{job.A.Structure}: {outcome}");
        Count(result.Report.PrecisionBits > 53 ? "in multiprecision" : "in doubles");
    }
}
