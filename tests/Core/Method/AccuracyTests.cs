using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;
using Xunit.Abstractions;

namespace Plumb.Core.Tests;

/// <summary>The last digit, and an error estimate that does not flatter, against exact answers.</summary>
public class AccuracyTests(ITestOutputHelper output)
{
    private const double Epsilon = Problems.Epsilon;

    /// <summary>Up to κ = 10¹³ a stored matrix keeps its rank, and its results have the last digit.</summary>
    private const int LastDigitExponent = 13;

    /// <summary>From κ = 10¹² an operator's plain products may leave so much error that the call fails.</summary>
    private const int OperatorFailureExponent = 12;

    private static readonly int?[] Refinements = [0, 1, 2, null];

    public static TheoryData<double, Form, SolveMethod> Conditions { get; } = Combine();

    [Theory]
    [MemberData(nameof(Conditions))]
    public void Exact_problems_with_a_large_residual_are_solved_to_the_last_digit(
        double condition, Form form, SolveMethod method)
    {
        FactorOptions options = new() { Method = method };
        foreach (int residualSize in new[] { 1000, 1_000_000_000 })
        {
            var (x, y, h, r) = Problems.Exact(1500, 14, condition, residualSize, 7);
            var tall = x.As(form).Factor(options);
            var wide = x.As(form).Transpose().Factor(options);
            double[] solution = new double[h.Length];
            double[] residual = new double[y.Length];

            var info = tall.Solve<double>(y, solution, residual);

            Assert.Equal(14, tall.Rank);
            Assert.InRange(tall.Condition / x.ConditionNumber(), 0.1, 10);
            Assert.InRange(info.Error, 0, Epsilon);
            Problems.AssertClose(h, solution, Epsilon);
            Problems.AssertClose(r, residual, Epsilon);
            Problems.AssertClose(r, wide.Project(y, Subspace.Null), Epsilon);
        }
    }

    [Theory]
    [InlineData(Form.ColumnMajor, SketchKind.Sparse, SolveMethod.Direct)]
    [InlineData(Form.Sparse, SketchKind.Sparse, SolveMethod.Direct)]
    [InlineData(Form.Sparse, SketchKind.Uniform, SolveMethod.Direct)]
    [InlineData(Form.RowMajor, SketchKind.Gaussian, SolveMethod.Iterative)]
    [InlineData(Form.ColumnMajor, SketchKind.Sparse, SolveMethod.Iterative)]
    [InlineData(Form.Operator, SketchKind.Sparse, SolveMethod.Direct)]
    public void The_reported_error_never_understates_the_true_one(Form form, SketchKind sketch, SolveMethod method)
    {
        List<Outcome> all = [];
        for (int seed = 0; seed < RandomProblem.Kinds; seed++)
        {
            RandomProblem problem = new(seed);
            foreach (int? steps in Refinements)
            {
                FactorOptions options = new() { Sketch = sketch, Method = method, Refinements = steps, Seed = seed };
                bool mayFail = form == Form.Operator && steps is null && problem.Exponent >= OperatorFailureExponent;
                bool needsLastDigit = form != Form.Operator && steps is null && problem.Exponent <= LastDigitExponent;
                List<Outcome> outcomes = [];

                var failure = Record.Exception(() => outcomes.AddRange(problem.Solve(form, options)));

                Assert.True(failure is null || (mayFail && failure is NotConvergedException), $"{problem}: {failure}");
                foreach (var outcome in outcomes)
                {
                    // The exact answer is rounded too, so a result within ε of it may be as near the truth as it is.
                    string message = $"{problem}, {steps} steps: {outcome}";
                    Assert.True(outcome.Error <= Math.Max(outcome.Reported, Epsilon), message);
                    if (needsLastDigit)
                        Assert.True(outcome.Reported <= Epsilon, message);
                }

                all.AddRange(outcomes);
            }
        }

        double worst = all.Max(outcome => outcome.Error / outcome.Reported);
        output.WriteLine($"{all.Count} results; the true error was at most {worst:0.00} times the reported one");
        Assert.True(all.Count >= 600, $"only {all.Count} results");
    }

    [Theory]
    [InlineData(1e3, Form.ColumnMajor, false, true)]
    [InlineData(1e5, Form.RowMajor, true, true)]
    [InlineData(1e5, Form.Sparse, false, true)]
    [InlineData(1e5, Form.Sparse, true, true)]
    [InlineData(1e9, Form.Sparse, false, false)]
    public void Squaring_is_used_only_where_refinement_wins_the_digits_back(
        double condition, Form form, bool complex, bool squares)
    {
        // Turning a column by i turns its coefficient by −i, and a zero column gets none.
        var (x, y, h, _) = Problems.Exact(1500, 14, condition, 1_000_000, 7);
        Complex Turn(int j) => complex && j % 2 == 1 ? Complex.ImaginaryOne : 1;
        var turned = Matrix<Complex>.Build.Dense(y.Length, 15, (i, j) => j == 0 ? 0 : x[i, j - 1] * Turn(j));
        var expected = Matrix<Complex>.Build.Dense(15, 1, (j, _) => j == 0 ? 0 : h[j - 1] / Turn(j));

        var data = turned.As(form).Data;
        var b = DenseView.RowMajor(LongArray.Copy<double>(y), Field.Real, 1, y.Length);
        Dictionary<Role, MatrixShape> shapes = new() { [Role.Vectors] = new DenseData(b).Shape };
        JobPlan plan = new(new(JobCommand.Lstsq), data.Shape, shapes);
        LocalBlocks blocks = new(new(data.Read(Axis.Rows, 0, y.Length), 0, b), 2);
        WideMatrix a = new(plan, blocks, shortScaling: null, new());

        var factor = new Factorizer(a, Strategy.Direct(plan) with { Route = Route.Squaring }, default).Run();
        var solution = DenseView.Allocate(data.Field, 1, 15);
        Solver.For(a, factor).Run(new(null, null, solution, null));
        var direct = new Factorizer(a, Strategy.Direct(plan), default).Run();

        Assert.Equal(squares, factor.Contraction > 2 * direct.Contraction);
        Problems.AssertClose(expected, Matrix<Complex>.Build.Dense(15, 1, (j, _) => solution[0, j]), Epsilon);
    }

    [Fact]
    public void A_ridge_that_dwarfs_a_column_still_leaves_its_variance()
    {
        var data = LinearMap.FromDense(2, 1, new[] { 3e-9, 4e-9 }, MatrixOrder.RowMajor).Data;
        Dictionary<Role, IMatrixSource> operands = new() { [Role.Vectors] = data };
        Dictionary<Role, MatrixShape> shapes = new() { [Role.Vectors] = data.Shape };
        JobPlan plan = new(new(JobCommand.Lstsq) { Ridge = 2, WantStatistics = true }, data.Shape, shapes);
        using ThreadHost host = new(plan, data, operands);

        var statistics = new Job(plan).Run(host).Statistics;

        // One column a has the variance factor ‖a‖²/(‖a‖² + λ)².
        Problems.AssertClose([25e-18 / 4], statistics.VarianceFactors, 8 * Epsilon);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void Weights_and_a_ridge_enter_exactly(double ridge)
    {
        var x = Problems.Conditioned(200, 6, 1e9, 1);
        double[] y = Problems.Vector(200, 2);
        double[] weights = [.. Problems.Vector(200, 3).Select(w => 1e5 * w * w)];
        var (h, r) = ExactAlgebra.LeastSquares(x.ToArray(), y, weights, ridge);
        double[] solution = new double[6];
        double[] residual = new double[200];

        x.AsLinearMap().WithWeights(weights).WithRidge(ridge).Factor().Solve<double>(y, solution, residual);

        Problems.AssertClose(h, solution, 2 * Epsilon);
        Problems.AssertClose(r, residual, 2 * Epsilon);
    }

    [Theory]
    [InlineData(1e4, 1)]
    [InlineData(1e10, 1)]
    [InlineData(1e6, 1 << 30)]
    public void The_least_norm_solution_of_a_deficient_matrix_has_all_its_digits(double condition, double t)
    {
        // With the last column t times the first, the least norm shares that column's coefficient as 1 to t.
        var (x, y, h, _) = Problems.Exact(300, 8, condition, 1000, 3);
        var deficient = x.Append((t * x.Column(0)).ToColumnMatrix());
        double share = h[0] / (1 + (t * t));
        double[] solution = new double[9];
        var info = deficient.Factor().Solve<double>(y, solution);
        Problems.AssertClose([share, .. h[1..], t * share], solution, 4 * Epsilon);
        Assert.InRange(info.Error, 0, 1e-14);

        // In the wide system, two copies of an equation that disagree count as their mean.
        double[] c = [.. Problems.Vector(8, 4).Select(entry => Math.Round(1000 * entry))];
        var twice = x.Append(x.Column(0).ToColumnMatrix()).Transpose();
        double[] leastNorm = twice.Factor().Solve<double>([c[0] + 5, .. c[1..], c[0] - 5]);
        Problems.AssertClose(ExactAlgebra.LeastNorm(x.ToArray(), c), leastNorm, 4 * Epsilon);
    }

    private static TheoryData<double, Form, SolveMethod> Combine()
    {
        TheoryData<double, Form, SolveMethod> data = [];
        foreach (int exponent in new[] { 2, 4, 6, 8, 10, 12, LastDigitExponent })
        {
            double condition = Math.Pow(10, exponent);
            foreach (var form in new[] { Form.ColumnMajor, Form.RowMajor, Form.Sparse })
                data.Add(condition, form, SolveMethod.Auto);
            data.Add(condition, Form.Sparse, SolveMethod.Iterative);
        }

        return data;
    }

    /// <summary>A result's relative distance from the exact answer, and what the library said of it.</summary>
    private sealed record Outcome(double Error, double Reported);

    /// <summary>A tall matrix with κ from 10 to 10¹⁷, a residual from 1 down to 10⁻¹⁵, and the exact answers.</summary>
    private sealed class RandomProblem
    {
        /// <summary>So many seeds in a row pair every κ with every size of residual.</summary>
        public const int Kinds = Exponents * ResidualSizes;

        private const int Exponents = 17;
        private const int ResidualSizes = 4;
        private const int Rows = 150;

        private readonly int _seed;
        private readonly Matrix<double> _x;
        private readonly double[] _y;
        private readonly double[] _c;
        private readonly double[] _solution;
        private readonly double[] _residual;
        private readonly double[] _leastNorm;

        public RandomProblem(int seed)
        {
            _seed = seed;
            int m = 2 + (seed % 7);
            double residualSize = Math.Pow(1e-5, seed % ResidualSizes);
            _x = Problems.Conditioned(Rows, m, Math.Pow(10, Exponent), seed);
            _c = Problems.Vector(m, seed + 2);

            var fit = _x * CreateVector.Dense(_c);
            double[] noise = Problems.Vector(Rows, seed + 3);
            _y = [.. fit.Zip(noise, (entry, extra) => entry + (extra * residualSize))];

            (_solution, _residual) = ExactAlgebra.LeastSquares(_x.ToArray(), _y);
            _leastNorm = ExactAlgebra.LeastNorm(_x.ToArray(), _c);
        }

        /// <summary>κ is 10 to this power.</summary>
        public int Exponent => 1 + (_seed % Exponents);

        /// <summary>Least squares, a projection and a least-norm solution; nothing if rank was dropped.</summary>
        public IEnumerable<Outcome> Solve(Form form, FactorOptions options)
        {
            var tall = _x.As(form).Factor(options);
            var wide = _x.As(form).Transpose().Factor(options);
            if (tall.Rank < _x.ColumnCount)
            {
                Assert.True(Exponent > LastDigitExponent, "rank was dropped");
                yield break;
            }

            yield return Measure(_solution, result => tall.Solve<double>(_y, result));
            yield return Measure(_residual, result => wide.Project<double>(_y, result));
            yield return Measure(_leastNorm, result => wide.Solve<double>(_c, result));
        }

        public override string ToString() => $"κ = 1e{Exponent}, seed {_seed}";

        private static Outcome Measure(double[] exact, Func<double[], SolveInfo> compute)
        {
            double[] result = new double[exact.Length];
            var info = compute(result);
            return new(Problems.Error(exact, result), info.Error);
        }
    }
}
