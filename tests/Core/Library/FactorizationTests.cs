using System.Numerics;
using Plumb.Operators;

namespace Plumb.Core.Tests;

public class FactorizationTests
{
    private static readonly LinearMap Sparse = LinearMap.Of(
        PaperMatrix.Generate(60, 120_000, 1e6, dense: false, seed: 1).Read(Data.Axis.Columns, 0, 120_000));

    private static readonly LinearMap Dense = Problems.Real(30, 40_000, 1).AsLinearMap();

    [Theory]
    [InlineData(true, SketchKind.Sparse)]
    [InlineData(true, SketchKind.Uniform)]
    [InlineData(false, SketchKind.Sparse)]
    [InlineData(false, SketchKind.Gaussian)]
    public void The_bits_do_not_depend_on_the_thread_count(bool dense, SketchKind sketch)
    {
        var map = dense ? Dense : Sparse;
        double[] b = Problems.Vector((int)map.Columns * 3, 2);
        double[] Run(int threads, long seed)
        {
            FactorOptions options = new() { Threads = threads, Refinements = 0, Sketch = sketch, Seed = seed };
            return map.Factor(options).Project(b, Subspace.Null);
        }

        Assert.True(Run(1, 1).AsSpan().SequenceEqual(Run(5, 1)));
        Assert.False(Run(1, 1).AsSpan().SequenceEqual(Run(1, 2)));
    }

    [Fact]
    public void Many_threads_share_one_factorization()
    {
        var factorization = Sparse.Factor();
        double[][] vectors = [.. Enumerable.Range(0, 8).Select(seed => Problems.Vector(120_000, seed))];
        double[][] alone = [.. vectors.Select(b => factorization.Project(b, Subspace.Null))];
        Parallel.For(0, 32, i =>
        {
            double[] shared = factorization.Project(vectors[i % 8], Subspace.Null);
            Assert.True(alone[i % 8].AsSpan().SequenceEqual(shared));
        });
    }

    [Theory]
    [InlineData(false, 0, 1)]
    [InlineData(false, 0, 64)]
    [InlineData(false, null, 1)]
    [InlineData(true, null, 8)]
    public void A_repeated_projection_allocates_nothing(bool dense, int? steps, int count)
    {
        var factorization = (dense ? Dense : Sparse).Factor(new() { Refinements = steps, Threads = 1 });
        double[] b = Problems.Vector((int)factorization.Columns * count, 1);
        double[] result = new double[b.Length];

        AssertAllocatesNothing(() => factorization.Project<double>(b, result));
    }

    [Theory]
    [InlineData(false, SolveMethod.Direct)]
    [InlineData(true, SolveMethod.Direct)]
    [InlineData(true, SolveMethod.Iterative)]
    public void A_repeated_solve_allocates_nothing(bool tall, SolveMethod method)
    {
        var factorization = (tall ? Dense.Transpose() : Dense).Factor(new() { Method = method, Threads = 1 });
        double[] b = Problems.Vector((int)factorization.Rows, 1);
        double[] solution = new double[factorization.Columns];
        double[] residual = new double[b.Length];

        AssertAllocatesNothing(() => factorization.Solve<double>(b, solution, residual));
    }

    [Fact]
    public void A_repeated_affine_projection_allocates_nothing()
    {
        var factorization = Dense.Factor(new() { Threads = 1 });
        double[] b = Problems.Vector((int)factorization.Columns, 1);
        double[] offset = Problems.Vector((int)factorization.Rows, 2);
        double[] result = new double[b.Length];

        AssertAllocatesNothing(() => factorization.ProjectAffine<double>(b, offset, result));
    }

    [Fact]
    public void A_projection_may_overwrite_its_input()
    {
        var factorization = Dense.Factor();
        double[] b = Problems.Vector(80_000, 1);
        double[] expected = factorization.Project(b, Subspace.Null);
        factorization.Project<double>(b, b);
        Assert.Equal(expected, b);
        AssertRefused(() => factorization.Project<double>(b.AsSpan(0, 40_000), b.AsSpan(1, 40_000)));
    }

    [Fact]
    public void Progress_runs_through_the_phases_and_cancellation_stops_any_of_them()
    {
        List<ProgressUpdate> seen = [];
        double[] b = Problems.Vector(120_000, 1);
        void Run(Listener listener, CancellationToken token)
        {
            var factorization = Sparse.Factor(null, listener, token);
            factorization.Project<double>(b, new double[b.Length], Subspace.Null, listener, token);
        }

        Run(new(seen.Add), default);
        Assert.Equal(Enum.GetValues<Phase>(), seen.Select(update => update.Phase).Distinct());
        Assert.Contains(seen, update => update is { Phase: Phase.Refine, Step: 1, Correction: > 0 and < 1e-6 });
        foreach (var phase in Enum.GetValues<Phase>())
        {
            using CancellationTokenSource source = new();
            Listener canceller = new(update =>
            {
                if (update.Phase == phase)
                    source.Cancel();
            });
            Assert.Throws<OperationCanceledException>(() => Run(canceller, source.Token));
        }
    }

    [Fact]
    public void Sizes_and_structure_are_checked()
    {
        var factorization = Dense.Factor();
        AssertRefused(() => factorization.Project<double>(new double[39_999], new double[39_999]));
        AssertRefused(() => factorization.Project<double>(new double[40_000], new double[7]));
        Assert.Throws<NotSupportedException>(() => factorization.Project<float>(new float[40_000], new float[40_000]));

        const MatrixOrder ByRows = MatrixOrder.RowMajor;
        AssertRefused(() => LinearMap.FromDense(2, 3, new double[5], ByRows));
        AssertRefused(() => LinearMap.FromSparse(2, 2, [0, 1, 2], new[] { 0, 2 }, new double[2], ByRows));
        AssertRefused(() => LinearMap.FromSparse(2, 2, [0, 1, 3], new[] { 0, 1 }, new double[2], ByRows));
        AssertRefused(() => LinearMap.FromDense(1, 2, new Complex[] { 1, 2 }, ByRows).Factor().Solve(new double[1]));
        AssertRefused(() => Dense.Factor(new() { SketchSize = 29 }));
    }

    private static void AssertRefused(Action call) => Assert.Throws<InvalidInputException>(call);

    private static void AssertAllocatesNothing(Action call)
    {
        call();

        // The runtime now and then charges a thread a few bytes of its own; a call's own would show every time.
        Assert.Contains(0, Enumerable.Range(0, 5).Select(_ => Allocated()));

        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            call();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private sealed class Listener(Action<ProgressUpdate> hear) : IProgress<ProgressUpdate>
    {
        public void Report(ProgressUpdate value) => hear(value);
    }
}
