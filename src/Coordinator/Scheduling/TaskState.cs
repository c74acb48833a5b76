using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>Work on a node: a request's round on some blocks, or without a request the load of one block.</summary>
internal sealed record TaskState(long Node, MatrixState Matrix, BlockRun Blocks, RequestState? Request)
{
    public bool Uses(long node, MatrixState matrix, int block) =>
        Node == node && Matrix == matrix && Blocks.Contains(block);
}
