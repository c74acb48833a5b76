using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>
/// A <see cref="HardJob"/> with its long side repeated, and its vector too, times powers of two. Its answer is the
/// small job's, but it is large enough for every shortcut. Repeated columns also make the roundings add up.
/// </summary>
internal sealed class EnlargedJob
{
    private const int LeastProducts = 300_000;

    private readonly HardJob _small;
    private readonly Random _random;
    private readonly bool _isTall;
    private readonly int _vectors;
    private readonly int _copies = 64;
    private readonly Route? _route;
    private readonly int _stride;

    public EnlargedJob(HardJob small, int seed)
    {
        _small = small;
        _random = new((int)PositionalRandom.Mix((ulong)seed));
        _isTall = small.A.Rows > small.A.Columns;
        _vectors = small.Vectors is null ? 1 : Pick(1, 3, 4, 8, 13);
        while ((long)small.A.Rows * small.A.Columns * _copies * _vectors < LeastProducts)
            _copies *= 2;
        _route = _random.Next(6) == 0 ? null : Pick(Enum.GetValues<Route>());
        _stride = Pick(1, 4);
        Tolerance = Pick<double?>(null, null, null, 1e-14, 1e-10, 1e-4);

        // Without one, plain leverage scores do not allow for roundings that add up, as the docs say.
        if (small.Spec.Command == JobCommand.Leverage)
            Tolerance ??= 1e-12;
    }

    public double? Tolerance { get; }

    /// <summary>The report, and for each vector the small job's results as one of the copies has them.</summary>
    public (JobResult Whole, IEnumerable<JobResult> Parts) Run()
    {
        JobSpec spec = _small.Spec with
        {
            Ridge = _small.Spec.Ridge * _copies,
            WantStatistics = false,
            Options = _small.Spec.Options with { Tolerance = Tolerance },
        };
        bool isProjection = spec.Command == JobCommand.Project;
        JobResult whole = Jobs.Run(
            spec,
            StrategyFor,
            Jobs.Data(Matrix(), (Form)_random.Next(3)),
            (Role.Vectors, isProjection ? Vectors(_small.Vectors, isLong: !_isTall) : Equations(_small.Vectors)),
            (Role.Offset, Equations(_small.Offset)),
            (Role.Scale, Scaling(_small.Scale, isLong: !_isTall)),
            (Role.Weights, Scaling(_small.Weights, isLong: _isTall)));
        return (whole, Enumerable.Range(0, _vectors).Select(v => Part(whole, v)));
    }

    public override string ToString() =>
        $"{_copies} copies, {_vectors} vectors, route {_route}, stride {_stride}, tolerance {Tolerance}";

    private static double Multiplier(int vector) => Math.Pow(-2, vector % 5);

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private Strategy? StrategyFor(JobPlan plan)
    {
        bool suits = _route != Route.AccurateSquaring || AccurateSquaring.Suits(plan);
        if (_route is not { } route || !suits || plan.NeedsY)
            return null;
        bool samples = plan.Matrix.Kind == MatrixKind.Dense && route != Route.Iterative;
        return Strategy.Direct(plan) with { Route = route, SampleStride = samples ? _stride : 1 };
    }

    private Complex[,] Matrix()
    {
        var (rows, columns) = (_small.A.Rows, _small.A.Columns);
        return Jobs.Table(
            _isTall ? rows * _copies : rows,
            _isTall ? columns : columns * _copies,
            (i, j) => _small.A.Stored[i % rows, j % columns]);
    }

    /// <summary>Each equation of a wide matrix has its terms once for each copy.</summary>
    private Complex[,] Equations(Complex[,] vector) => Vectors(vector, isLong: _isTall, _isTall ? 1 : _copies);

    private Complex[,] Vectors(Complex[,] vector, bool isLong, double times = 1)
    {
        if (vector is null)
            return null;
        int length = vector.GetLength(0);
        int rows = length * (isLong ? _copies : 1);
        return Jobs.Table(rows, _vectors, (i, v) => vector[i % length, 0] * times * Multiplier(v));
    }

    private Complex[,] Scaling(double[] values, bool isLong) =>
        values is null ? null : Jobs.Column([.. Enumerable.Repeat(values, isLong ? _copies : 1).SelectMany(x => x)]);

    private JobResult Part(JobResult whole, int vector)
    {
        bool isLeverage = _small.Spec.Command == JobCommand.Leverage;
        int length = isLeverage ? Math.Max(_small.A.Rows, _small.A.Columns) : _small.A.Columns;
        double times = isLeverage ? _copies : 1 / Multiplier(vector);
        return whole with
        {
            Result = Cut(whole.Result.Value, vector, length, times),
            Residual = whole.Residual is { } residual ? Cut(residual, vector, _small.A.Rows, times) : null,
        };
    }

    private DenseView Cut(DenseView results, int vector, int length, double times)
    {
        long first = length * _random.NextInt64(results.Columns / length);
        var part = DenseView.Allocate(results.Field, 1, length);
        for (int i = 0; i < length; i++)
            part[0, i] = results[vector, first + i] * times;
        return part;
    }
}
