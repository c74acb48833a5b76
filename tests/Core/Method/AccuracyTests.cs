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
    public static TheoryData<double, Form, SolveMethod> Conditions { get; } = Combine();

    [Theory]
    [MemberData(nameof(Conditions))]
    public void Exact_problems_with_a_large_residual_are_solved_to_the_last_digits(double condition, Form form, SolveMethod method)
    {
        foreach (int residualSize in new[] { 1000, 1_000_000_000 })
        {
            var (x, y, h, r) = Problems.Exact(1500, 14, condition, residualSize, 7);
            var factorization = x.As(form).Factor(new() { Method = method });
            double[] solution = new double[h.Length], residual = new double[y.Length];
            var info = factorization.Solve<double>(y, solution, residual);
            Assert.Equal(14, factorization.Rank);
            Assert.InRange(factorization.Condition / x.ConditionNumber(), 0.1, 10);
            Problems.AssertClose(h, solution, 4 * Problems.Epsilon);
            Problems.AssertClose(r, residual, 4 * Problems.Epsilon);
            Assert.InRange(info.Error, 0, 1e-14);
            Problems.AssertClose(r, x.As(form).Transpose().Factor(new() { Method = method }).Project(y, Subspace.Null), 4 * Problems.Epsilon);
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
        double worst = 0;
        int solved = 0;
        for (int seed = 0; seed < 68; seed++)
        {
            int exponent = 1 + (seed % 17), m = 2 + (seed % 7);
            var x = Problems.Conditioned(150, m, Math.Pow(10, exponent), seed);
            double[] c = Problems.Vector(m, seed + 2), noise = Problems.Vector(150, seed + 3);
            double[] y = [.. (x * CreateVector.Dense(c)).Zip(noise, (fit, extra) => fit + (extra * Math.Pow(1e-5, seed % 4)))];
            var (h, r) = ExactAlgebra.LeastSquares(x.ToArray(), y);
            double[] leastNorm = ExactAlgebra.LeastNorm(x.ToArray(), c);
            foreach (int? steps in new int?[] { 0, 1, 2, null })
            {
                try
                {
                    FactorOptions options = new() { Sketch = sketch, Method = method, Refinements = steps, Seed = seed };
                    var (tall, wide) = (x.As(form).Factor(options), x.As(form).Transpose().Factor(options));
                    if (tall.Rank < m)
                    {
                        Assert.InRange(exponent, 14, 17);
                        continue;
                    }

                    double[] solution = new double[m], result = new double[150];
                    Compare(h, solution, tall.Solve<double>(y, solution));
                    Compare(r, result, wide.Project<double>(y, result));
                    Compare(leastNorm, result, wide.Solve<double>(c, result));
                    solved++;
                }
                catch (NotConvergedException) when (exponent >= (form == Form.Operator ? 7 : 14) || (method == SolveMethod.Iterative && exponent >= 13))
                {
                }

                void Compare(double[] expected, double[] actual, SolveInfo info)
                {
                    double error = Problems.Error(expected, actual);
                    worst = Math.Max(worst, error / Math.Max(info.Error, Problems.Epsilon));
                    Assert.True(error <= Math.Max(10 * info.Error, Problems.Epsilon), $"κ = 1e{exponent}, {steps} steps, seed {seed}: {error} reported as {info.Error}");
                    if (steps is null && form != Form.Operator && exponent <= 12 && seed % 4 != 3)
                        Assert.True(info.Error < 1e-14, $"κ = 1e{exponent}, seed {seed}: {error} reported as {info.Error}");
                }
            }
        }

        output.WriteLine($"{solved} solved; the true error was at most {worst:0.00} times the reported one");
        Assert.InRange(solved, 150, 272);
    }

    [Theory]
    [InlineData(1e3, Form.ColumnMajor, false, true)]
    [InlineData(1e5, Form.RowMajor, true, true)]
    [InlineData(1e5, Form.Sparse, false, true)]
    [InlineData(1e5, Form.Sparse, true, true)]
    [InlineData(1e9, Form.Sparse, false, false)]
    public void Squaring_is_used_only_where_refinement_wins_the_digits_back(double condition, Form form, bool complex, bool squares)
    {
        // Turning a column by i turns its coefficient by −i, and a zero column gets none.
        var (x, y, h, _) = Problems.Exact(1500, 14, condition, 1_000_000, 7);
        Complex Turn(int j) => complex && j % 2 == 1 ? Complex.ImaginaryOne : 1;
        var data = Matrix<Complex>.Build.Dense(y.Length, 15, (i, j) => j == 0 ? 0 : x[i, j - 1] * Turn(j)).As(form).Data;
        var b = DenseView.RowMajor(LongArray.Copy<double>(y), Field.Real, 1, y.Length);
        JobPlan plan = new(new(JobCommand.Lstsq), data.Shape, new Dictionary<Role, MatrixShape> { [Role.Vectors] = new DenseData(b).Shape });
        LocalBlocks blocks = new(new(data.Read(Axis.Rows, 0, y.Length), 0, b), 2);
        WideMatrix a = new(plan, blocks, shortScaling: null, new());
        var factor = new Factorizer(a, Strategy.Direct(plan) with { Route = Route.Squaring }, default).Run();
        var solution = DenseView.Allocate(data.Field, 1, 15);
        Solver.For(a, factor).Run(new(null, null, solution, null));
        var direct = new Factorizer(a, Strategy.Direct(plan), default).Run();
        Assert.Equal(squares, factor.Contraction > 2 * direct.Contraction);
        Problems.AssertClose(Matrix<Complex>.Build.Dense(15, 1, (j, _) => j == 0 ? 0 : h[j - 1] / Turn(j)), Matrix<Complex>.Build.Dense(15, 1, (j, _) => solution[0, j]), Problems.Epsilon);
    }

    [Fact]
    public void A_ridge_that_dwarfs_a_column_still_leaves_its_variance()
    {
        // One column a has the variance factor ‖a‖²/(‖a‖² + λ)².
        var data = LinearMap.FromDense(2, 1, new[] { 3e-9, 4e-9 }, MatrixOrder.RowMajor).Data;
        Dictionary<Role, IMatrixSource> operands = new() { [Role.Vectors] = data };
        JobPlan plan = new(new(JobCommand.Lstsq) { Ridge = 2, WantStatistics = true }, data.Shape, new Dictionary<Role, MatrixShape> { [Role.Vectors] = data.Shape });
        using ThreadHost host = new(plan, data, operands);
        Problems.AssertClose([25e-18 / 4], new Job(plan).Run(host).Statistics.VarianceFactors, 8 * Problems.Epsilon);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void Weights_and_a_ridge_enter_exactly(double ridge)
    {
        var x = Problems.Conditioned(200, 6, 1e9, 1);
        double[] y = Problems.Vector(200, 2), weights = [.. Problems.Vector(200, 3).Select(w => 1e5 * w * w)];
        var (h, r) = ExactAlgebra.LeastSquares(x.ToArray(), y, weights, ridge);
        double[] solution = new double[6], residual = new double[200];
        x.AsLinearMap().WithWeights(weights).WithRidge(ridge).Factor().Solve<double>(y, solution, residual);
        Problems.AssertClose(h, solution, 2 * Problems.Epsilon);
        Problems.AssertClose(r, residual, 2 * Problems.Epsilon);
    }

    [Theory]
    [InlineData(1e4, 1)]
    [InlineData(1e10, 1)]
    [InlineData(1e6, 1 << 30)]
    public void The_least_norm_solution_of_a_deficient_matrix_has_all_its_digits(double condition, double factor)
    {
        // With the last column t times the first, the least norm shares that column's coefficient as 1 to t.
        var (x, y, h, _) = Problems.Exact(300, 8, condition, 1000, 3);
        var deficient = x.Append((factor * x.Column(0)).ToColumnMatrix());
        double share = h[0] / (1 + (factor * factor));
        double[] solution = new double[9];
        var info = deficient.Factor().Solve<double>(y, solution);
        Problems.AssertClose([share, .. h[1..], factor * share], solution, 4 * Problems.Epsilon);
        Assert.InRange(info.Error, 0, 1e-14);

        // In the wide system, two copies of an equation that disagree count as their mean.
        double[] c = [.. Problems.Vector(8, 4).Select(entry => Math.Round(1000 * entry))];
        var twice = x.Append(x.Column(0).ToColumnMatrix()).Transpose();
        Problems.AssertClose(ExactAlgebra.LeastNorm(x.ToArray(), c), twice.Factor().Solve<double>([c[0] + 5, .. c[1..], c[0] - 5]), 4 * Problems.Epsilon);
    }

    private static TheoryData<double, Form, SolveMethod> Combine()
    {
        TheoryData<double, Form, SolveMethod> data = [];
        for (double condition = 1e2; condition < 2e12; condition *= 100)
        {
            foreach (var form in new[] { Form.ColumnMajor, Form.RowMajor, Form.Sparse })
                data.Add(condition, form, SolveMethod.Auto);
            data.Add(condition, Form.Sparse, SolveMethod.Iterative);
        }

        return data;
    }
}
