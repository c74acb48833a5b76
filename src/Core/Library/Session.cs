using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb;

/// <summary>
/// Lends the caller's spans to a <see cref="Driver"/>, in one call after another of the same kind. One thread uses it
/// at a time.
/// </summary>
internal sealed class Session(Call call, WideMatrix a, LocalBlocks blocks, FactorCache factors)
{
    private readonly Driver _driver = new(a, factors);

    public Call Call => call;

    /// <param name="vectors">The vectors or the right-hand sides.</param>
    /// <param name="other">Holds the offsets of a projection, or takes the residuals of a solve.</param>
    /// <param name="result">Takes the result.</param>
    /// <param name="progress">Hears of this call.</param>
    /// <param name="cancellation">Stops this call.</param>
    public Verdict Run<T>(
        ReadOnlySpan<T> vectors,
        ReadOnlySpan<T> other,
        Span<T> result,
        IProgress<ProgressUpdate>? progress,
        CancellationToken cancellation)
        where T : unmanaged
    {
        OutputPlan output = a.Plan.Result!;
        SpanRules.RequireRoom("result", result.Length, output.Length * output.Count);

        a.Monitor.Progress = progress;
        a.Monitor.Cancellation = cancellation;
        return Borrowed.Run(vectors, other, result, this, static (session, x, y, z) => session.Run(x, y, z));
    }

    private Verdict Run(LongArray<double> vectors, LongArray<double> other, LongArray<double> result)
    {
        JobPlan plan = a.Plan;
        Place ofVectors = Put(vectors, call.Vectors, plan.Find(Role.Vectors)?.IsLong);
        Place ofOffsets = Put(other, call.Offsets, plan.Find(Role.Offset)?.IsLong);
        Place ofResult = Put(result, call.Vectors, plan.Result?.IsLong);
        Place ofResidual = Put(other, call.Vectors, plan.Residual?.IsLong);

        blocks.Block = blocks.Block with
        {
            Vectors = ofVectors.Long ?? ofOffsets.Long,
            Output = ofResult.Long ?? ofResidual.Long,
        };
        return _driver.Run(new(ofVectors.Short, ofOffsets.Short, ofResult.Short, ofResidual.Short)).Verdict;
    }

    /// <param name="values">Vectors, one after another.</param>
    /// <param name="count">How many.</param>
    /// <param name="isLong">Null if the plan has no use for them.</param>
    private Place Put(LongArray<double> values, int count, bool? isLong)
    {
        if (isLong is null)
            return default;
        DenseView view = DenseView.RowMajor(values, call.Field, count, values.Length / (int)call.Field / count);
        return isLong.Value ? new(Long: view, Short: null) : new(Long: null, Short: view);
    }

    /// <summary>What is long goes to the blocks, and what is short to the driver.</summary>
    private readonly record struct Place(DenseView? Long, DenseView? Short);
}
