using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb;

/// <summary>Everything that one kind of library call needs, kept for the next call of that kind. One thread uses it at a time.</summary>
internal sealed class Session(Session.Request kind, Rounds rounds, LocalBlocks blocks, ShortSide side, Factor factor)
{
    private readonly Applier? _applier = kind.Command == JobCommand.Leverage ? null : Applier.Create(rounds, side, factor);

    public Request Kind { get; } = kind;

    /// <summary>The other span holds the offsets of a projection, or takes the residuals of a solve.</summary>
    public Verdict Run<T>(ReadOnlySpan<T> input, ReadOnlySpan<T> other, Span<T> result, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
        where T : unmanaged
    {
        OutputPlan output = rounds.Plan.Result!;
        if (result.Length != output.Length * output.Count)
            throw new InvalidInputException($"the result has room for {result.Length} numbers, not {output.Length * output.Count}");
        (rounds.Progress, rounds.Cancellation) = (progress, cancellation);
        return Borrowed.Run(input, other, result, this, static (session, first, second, third) => session.Run(first, second, third));
    }

    private Verdict Run(LongArray<double> input, LongArray<double> other, LongArray<double> result)
    {
        JobPlan plan = rounds.Plan;
        DenseView? vectors = View(input, Kind.Count), offsets = plan.Residual is null ? View(other, Kind.OtherCount) : null;
        DenseView? results = View(result, Kind.Count), residuals = plan.Residual is null ? null : View(other, Kind.OtherCount);
        Role? longInput = plan.LongVectors?.Role;
        blocks.Block = blocks.Block with
        {
            Vectors = longInput == Role.Vectors ? vectors : longInput == Role.Offset ? offsets : null,
            Output = plan.Result!.IsLong ? results : plan.Residual is { IsLong: true } ? residuals : null,
        };
        return _applier?.Run(new(
            longInput == Role.Vectors ? null : vectors,
            longInput == Role.Offset ? null : offsets,
            plan.Result.IsLong ? null : results,
            plan.Residual is { IsLong: false } ? residuals : null)) ?? Leverage.Run(rounds, side, factor);
    }

    private DenseView? View(LongArray<double> values, int count) =>
        values.Length == 0 ? null : DenseView.RowMajor(values, Kind.Field, count, values.Length / (int)Kind.Field / count);

    public readonly record struct Request(JobCommand Command, Subspace Onto, Field Field, int Count, int OtherCount);
}
