using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>Work that has been given out.</summary>
/// <param name="Node">Who does it. Only a merge can have none, and is then the coordinator's.</param>
/// <param name="Request">Null for a load.</param>
internal abstract record TaskState(long? Node, MatrixState Matrix, RequestState? Request)
{
    public sealed record Load(long Taker, MatrixState Matrix, int Block) : TaskState(Taker, Matrix, null);

    public sealed record Run(long Holder, RequestState Round, BlockRun Blocks) : TaskState(Holder, Round.Matrix, Round);

    public sealed record Merge(long? Node, RequestState Round, int Range) : TaskState(Node, Round.Matrix, Round);
}
