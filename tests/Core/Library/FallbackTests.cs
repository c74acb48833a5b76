using MathNet.Numerics.LinearAlgebra;
using Plumb.Data;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>
/// With the smallest sketch, plain products and κ = 10¹¹, conjugate gradients give up, and the paper's method does not.
/// </summary>
public class FallbackTests
{
    private const int Rows = 600;
    private const int Columns = 14;

    private static readonly Matrix<double> X = Problems.Conditioned(Rows, Columns, 1e11, seed: 1);
    private static readonly double[] Y = Problems.Vector(Rows, seed: 3);

    private static readonly FactorOptions Iterative = new()
    {
        Method = SolveMethod.Iterative,
        Sketch = SketchKind.Gaussian,
        SketchSize = Columns,
    };

    [Fact]
    public void The_library_recovers_from_a_failed_shortcut_with_the_bits_of_a_job()
    {
        Phases factoring = new(), solving = new();
        var factorization = X.As(Form.Operator).Factor(Iterative, factoring);
        var solution = new double[Columns];

        var info = factorization.Solve<double>(Y, solution, progress: solving);

        Assert.DoesNotContain(Phase.Invert, factoring);
        Assert.Contains(Phase.Invert, solving);
        Problems.AssertClose(ExactAlgebra.LeastSquares(X.ToArray(), Y).Item1, solution, info.Error);

        var job = RunJob();
        Assert.Contains("the direct method was used, as the iterative one could not do this job", job.Warnings);
        Assert.Equal(job.Result.Value.Values.Span().ToArray(), solution);
        Assert.Equal(job.Report.Error, info.Error);
    }

    [Fact]
    public void Later_calls_neither_try_the_shortcut_nor_factor_again()
    {
        var factorization = X.As(Form.Operator).Factor(Iterative);
        var first = factorization.Solve(Y);
        Phases solving = new();
        var second = new double[Columns];

        factorization.Solve<double>(Y, second, progress: solving);

        Assert.Equal([Phase.Apply, Phase.Refine], solving);
        Assert.Equal(first, second);
    }

    [Fact]
    public void A_saved_shortcut_falls_back_too()
    {
        var map = X.As(Form.Operator);
        using MemoryStream file = new();
        map.Factor(Iterative).Save(file);
        file.Position = 0;

        Assert.Equal(map.Factor().Solve(Y), map.LoadFactor(file).Solve(Y));
    }

    [Fact]
    public void The_direct_factor_keeps_the_rank_tolerance_of_a_saved_shortcut()
    {
        // Singular values of 1, 10⁻⁴ and 10⁻⁸. The scores add up to the rank.
        var map = Problems.Conditioned(Rows, 3, 1e8, seed: 1).AsLinearMap();
        using MemoryStream file = new();
        map.Factor(new() { Method = SolveMethod.Iterative, RankTolerance = 1e-7 }).Save(file);
        file.Position = 0;
        var scores = new double[Rows];

        var info = map.LoadFactor(file).Leverage(scores);

        Assert.Equal(2, scores.Sum(), tolerance: 2 * info.Error);
    }

    [Fact]
    public void A_failure_advises_in_the_librarys_words()
    {
        var map = Problems.Conditioned(Rows, Columns, 1e18, seed: 1).As(Form.Operator);

        var failure = Assert.Throws<NotConvergedException>(() => map.Factor(new() { RankTolerance = 0 }).Solve(Y));

        Assert.Contains("FactorOptions.RankTolerance", failure.Message);
    }

    private static JobResult RunJob()
    {
        var matrix = X.As(Form.Operator).Data;
        var y = LinearMap.FromDense(Rows, 1, Y, MatrixOrder.ColumnMajor).Data;
        JobSpec spec = new(JobCommand.Lstsq) { Options = Iterative };
        JobPlan plan = new(spec, matrix.Shape, new Dictionary<Role, MatrixShape> { [Role.Vectors] = y.Shape });
        using ThreadHost host = new(plan, matrix, new Dictionary<Role, IMatrixSource> { [Role.Vectors] = y });
        return new Job(plan).Run(host);
    }

    /// <summary>The phases in the order in which they were entered.</summary>
    private sealed class Phases : List<Phase>, IProgress<ProgressUpdate>
    {
        public void Report(ProgressUpdate value)
        {
            lock (this)
            {
                if (Count == 0 || this[^1] != value.Phase)
                    Add(value.Phase);
            }
        }
    }
}
