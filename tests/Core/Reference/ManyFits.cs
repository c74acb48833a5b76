using MathNet.Numerics.LinearAlgebra;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>
/// <see cref="Problems.Exact"/> with several right-hand sides, whose residuals are of very different sizes.
/// </summary>
internal sealed class ManyFits
{
    public ManyFits(int n, int m, double condition, int count)
    {
        var (x, _, _, r) = Problems.Exact(n / 2, m, condition, residualSize: 1000, seed: 3);
        Random random = new(4);
        double[] sizes = [1, 30, -0.125, 1000];
        X = x;
        H = Matrix<double>.Build.Dense(m, count, (_, _) => random.Next(-99, 100));
        R = Matrix<double>.Build.Dense(n, count, (i, v) => r[i] * sizes[v % sizes.Length]);
    }

    public Matrix<double> X { get; }

    public Matrix<double> H { get; }

    public Matrix<double> R { get; }

    public Matrix<double> Y => (X * H) + R;

    /// <summary>The largest relative error among vectors that lie one after another.</summary>
    public static double Error(Matrix<double> expected, double[] actual) =>
        expected.EnumerateColumns()
            .Zip(actual.Chunk(expected.RowCount), (column, found) => Problems.Error(column.ToArray(), found))
            .Max();

    /// <summary>The vectors of a result, one after another.</summary>
    public static double[] Values(JobResult job)
    {
        DenseView result = job.Result.Value;
        var values = DenseView.Allocate(Field.Real, result.Columns, result.Rows);
        result.Transposed.CopyTo(values);
        return values.Values.Span().ToArray();
    }

    /// <summary>Least squares as the command does it. The host may be wrapped, to be watched.</summary>
    public JobResult Solve(
        FactorOptions options, Form form = Form.RowMajor, Route? route = null, Func<IJobHost, IJobHost> wrap = null)
    {
        MatrixData x = X.As(form).Data;
        MatrixData y = Y.As(Form.RowMajor).Data;
        Dictionary<Role, MatrixShape> shapes = new() { [Role.Vectors] = y.Shape };
        JobPlan plan = new(new(JobCommand.Lstsq) { Options = options }, x.Shape, shapes);
        using ThreadHost host = new(plan, x, new Dictionary<Role, IMatrixSource> { [Role.Vectors] = y });
        Strategy sampled = Strategy.Direct(plan) with { SampleStride = ColumnSample.Stride(plan) };
        Job job = new(plan) { Strategy = route is { } forced ? sampled with { Route = forced } : null };
        return job.Run(wrap?.Invoke(host) ?? host);
    }
}
