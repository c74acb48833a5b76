using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>Which route a job takes, what it spares, and that the whole sketch catches what a sample misses.</summary>
public class RouteTests
{
    private const double Epsilon = Problems.Epsilon;
    private const int N = 20_000, M = 64;

    [Theory]
    [InlineData(1e2, 1, Form.RowMajor, "sampled-squared")]
    [InlineData(1e2, 1, Form.ColumnMajor, "sampled-squared")]
    [InlineData(1e9, 1, Form.RowMajor, "sampled-single")]
    [InlineData(1e9, 1, Form.ColumnMajor, "sampled-single")]
    [InlineData(1e2, 21, Form.RowMajor, "sampled-squared-accurately")]
    [InlineData(1e4, 24, Form.ColumnMajor, "sampled-squared-accurately")]
    [InlineData(1e9, 24, Form.RowMajor, "sampled-single")]
    [InlineData(3e12, 2, Form.RowMajor, "paper")]
    [InlineData(1e2, 5, Form.Sparse, "paper")]
    public void Every_route_gives_the_last_digit(double condition, int count, Form form, string route)
    {
        ManyFits fits = new(N, M, condition, count);

        JobResult result = fits.Solve(new(), form);

        Assert.Equal(route, result.Report.Route);
        Assert.InRange(result.Report.Error, 0, Epsilon);
        Assert.InRange(ManyFits.Error(fits.H, ManyFits.Values(result)), 0, Epsilon);
    }

    [Fact]
    public void Naming_the_sketch_or_counting_the_steps_gives_the_method_of_the_paper()
    {
        ManyFits fits = new(N, M, 1e2, count: 1);
        FactorOptions[] options =
        [
            new() { IsSketchNamed = true },
            new() { Sketch = SketchKind.Uniform },
            new() { Refinements = 0 },
        ];

        Assert.All(options, asked => Assert.Equal("paper", fits.Solve(asked).Report.Route));
    }

    [Fact]
    public void One_vector_costs_one_pass_and_one_for_each_step_of_refinement()
    {
        List<string> rounds = [];

        var report = new ManyFits(N, M, 1e4, count: 1).Solve(new(), wrap: host => new Watched(host, rounds)).Report;

        Assert.Equal(["sample", "gram", .. Enumerable.Repeat("accurate", report.Refinements)], rounds);
    }

    [Fact]
    public void Many_vectors_are_refined_on_an_accurate_square_without_a_pass()
    {
        List<string> rounds = [];

        var report = new ManyFits(N, M, 1e3, count: 32).Solve(new(), wrap: host => new Watched(host, rounds)).Report;

        Assert.Equal(["sample", "biased", "biased"], rounds);
        Assert.InRange(report.Refinements, 1, 3);
    }

    [Fact]
    public void A_plain_pass_follows_an_accurate_one_where_it_gains_as_much()
    {
        List<string> rounds = [];
        ManyFits fits = new(N, M, 2e5, count: 8);

        var result = fits.Solve(new(), route: Route.Squaring, wrap: host => new Watched(host, rounds));

        Assert.Equal(["sample", "gram", "plain", "biased", "plain"], rounds.Take(5));
        Assert.InRange(ManyFits.Error(fits.H, ManyFits.Values(result)), 0, Epsilon);
    }

    /// <summary>Unrefined, every rounding shows.</summary>
    [Theory]
    [InlineData(1, (int)Route.FourSteps)]
    [InlineData(1, (int)Route.Rough)]
    [InlineData(1, (int)Route.Squaring)]
    [InlineData(16, (int)Route.AccurateSquaring)]
    public void The_bits_do_not_depend_on_the_thread_count(int count, int route)
    {
        ManyFits fits = new(N, M, 1e2, count);
        double[] Solve(int threads) =>
            ManyFits.Values(fits.Solve(new() { Threads = threads, Tolerance = 0.01 }, route: (Route)route));

        Assert.Equal(Solve(threads: 1), Solve(threads: 5));
        Assert.NotEqual(fits.H.ToColumnMajorArray(), Solve(threads: 1));
    }

    /// <summary>A sample sees one row in nine, so it misses some of twenty whatever its seed.</summary>
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1e7)]
    public void What_only_a_few_rows_have_is_left_to_the_whole_sketch(double elsewhere, double there)
    {
        ManyFits fits = new(N, M, 1e2, count: 1);
        for (int j = 0; j < 20; j++)
        {
            // Rows without a residual may hold anything.
            fits.X.SetColumn(j, fits.X.Column(j) * elsewhere);
            int[] twins = [.. Enumerable.Range(0, N).Where(i => Math.Abs(fits.R[i, 0]) == j + 1)];
            foreach (int i in twins)
                fits.R[i, 0] = 0;
            fits.X[twins[0], j] = there;
        }

        JobResult result = fits.Solve(new());

        Assert.DoesNotContain("sampled", result.Report.Route);
        Assert.Equal(M, result.Report.Rank);
        Assert.InRange(ManyFits.Error(fits.H, ManyFits.Values(result)), 0, Epsilon);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(12_345)]
    public void A_value_that_is_not_finite_is_found_inside_or_outside_the_sample(int row)
    {
        ManyFits fits = new(N, M, 1e2, count: 1);
        fits.X[row, 2] = double.NaN;

        var refusal = Assert.Throws<InvalidInputException>(() => fits.Solve(new()));

        Assert.Contains($"row {row + 1}, column 3: NaN", refusal.Message);
    }

    [Fact]
    public void Rank_is_dropped_by_the_whole_sketch_alone()
    {
        ManyFits fits = new(N, M, 1e2, count: 1);
        fits.X.SetColumn(5, fits.X.Column(9));

        var report = fits.Solve(new()).Report;

        Assert.Equal(M - 1, report.Rank);
        Assert.DoesNotContain("sampled", report.Route);
    }

    /// <summary>Names each round as it passes. A job takes it for nodes.</summary>
    private sealed class Watched(IJobHost host, List<string> rounds) : IJobHost, IColumnBlocks
    {
        public IColumnBlocks Blocks => this;

        public DenseView? LongOutput => host.LongOutput;

        public void Run(Round round, LongArray<double> total, Action<double> progress, CancellationToken cancellation)
        {
            rounds.Add(round switch
            {
                SketchRound { G.IsSample: true } => "sample",
                GramRound => "gram",
                ProductRound product when product.Has(ProductTerms.Biased) => "biased",
                ProductRound product => product.Limbs > 1 ? "accurate" : "plain",
                _ => round.GetType().Name,
            });
            host.Blocks.Run(round, total, progress, cancellation);
        }

        public DenseView ReadShort(OperandPlan operand) => host.ReadShort(operand);

        public void Dispose() => host.Dispose();
    }
}
