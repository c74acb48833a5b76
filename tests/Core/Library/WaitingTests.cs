using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

/// <summary>One call is held in the middle of work that a second one needs, and the second is cancelled.</summary>
public sealed class WaitingTests : IDisposable
{
    private const int Rows = 600;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly double[] Y = Problems.Vector(Rows, seed: 3);

    private readonly ManualResetEventSlim _held = new();
    private readonly ManualResetEventSlim _released = new();

    [Fact]
    public async Task A_call_that_waits_for_another_to_factor_can_be_cancelled()
    {
        // As in FallbackTests, the first solve has to make the paper's factor.
        FactorOptions iterative = new() { Method = SolveMethod.Iterative, Sketch = SketchKind.Gaussian };
        var map = Problems.Conditioned(Rows, 14, 1e11, seed: 1).As(Form.Operator);
        var factorization = map.Factor(iterative with { SketchSize = 14, Threads = 1 });

        await CancelTheSecondSolve(factorization, holdAt: update => update.Phase == Phase.Invert);
    }

    [Fact]
    public async Task A_call_that_waits_for_another_to_find_the_null_space_can_be_cancelled()
    {
        // With so many dependent columns, that is left to the first solve.
        var x = Problems.Conditioned(Rows, 20, 10, seed: 1);
        var factorization = x.Append(x).AsLinearMap().Factor(new() { Threads = 1 });

        await CancelTheSecondSolve(factorization, holdAt: update => update.Fraction > 0);
    }

    [Fact]
    public async Task A_call_that_waits_for_another_to_apply_the_operator_can_be_cancelled()
    {
        WatchedOperator source = new(Problems.Conditioned(Rows, 3, 10, seed: 1));
        var factorization = LinearMap.FromOperator(source).Factor(new() { Threads = 1 });
        source.OnApply = Hold;

        await CancelTheSecondSolve(factorization, holdAt: _ => false);
    }

    public void Dispose()
    {
        _held.Dispose();
        _released.Dispose();
    }

    private void Hold()
    {
        _held.Set();
        _released.Wait();
    }

    private async Task CancelTheSecondSolve(Factorization factorization, Predicate<ProgressUpdate> holdAt)
    {
        using CancellationTokenSource cancellation = new();
        double[] solution = new double[factorization.Columns], unused = new double[factorization.Columns];
        Watcher holder = new(holdAt, Hold);
        var first = Task.Factory.StartNew(
            () => factorization.Solve<double>(Y, solution, progress: holder), TaskCreationOptions.LongRunning);
        Exception failure = null;
        Thread second = new(() => failure = Record.Exception(
            () => factorization.Solve<double>(Y, unused, cancellationToken: cancellation.Token)));
        try
        {
            Assert.True(_held.Wait(Patience));
            second.Start();
            Assert.True(SpinWait.SpinUntil(() => second.ThreadState == ThreadState.WaitSleepJoin, Patience));
            await cancellation.CancelAsync();

            Assert.True(second.Join(Patience), "the cancelled call still waits");
            Assert.IsAssignableFrom<OperationCanceledException>(failure);
        }
        finally
        {
            _released.Set();
            await first;
        }

        Assert.Equal(factorization.Solve(Y), solution);
    }

    private sealed class Watcher(Predicate<ProgressUpdate> when, Action act) : IProgress<ProgressUpdate>
    {
        public void Report(ProgressUpdate value)
        {
            if (when(value))
                act();
        }
    }

    private sealed class WatchedOperator(Matrix<double> a) : ILinearOperator<double>
    {
        private readonly MatrixOperator<double> _inner = new(a);

        public Action OnApply { get; set; }

        public int Rows => _inner.Rows;

        public int Columns => _inner.Columns;

        public void Apply(ReadOnlySpan<double> x, Span<double> result)
        {
            OnApply?.Invoke();
            _inner.Apply(x, result);
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) => _inner.ApplyAdjoint(y, result);
    }
}
