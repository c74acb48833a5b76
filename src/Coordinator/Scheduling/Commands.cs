using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>
/// What the <see cref="Scheduler"/> wants done. Nodes, matrices, requests and tasks are known by their ids.
/// </summary>
internal abstract record Command
{
    /// <summary>Have a node take a block, and report the task's end.</summary>
    public sealed record Load(long Task, long Node, long Matrix, int Block) : Command;

    /// <summary>Have a node run a request's round on blocks that it holds, and report the task's end.</summary>
    public sealed record Run(long Task, long Node, long Request, BlockRun Blocks) : Command;

    /// <summary>
    /// Have a node, or without one the coordinator, merge a range of the held partials, and report the task's end.
    /// </summary>
    public sealed record Merge(long Task, long? Node, long Request, int Range, (long Node, BlockRun Blocks)[] Held)
        : Command;

    public sealed record Evict(long Node, long Matrix, int Block) : Command;

    /// <summary>Have a node delete blocks that it offered.</summary>
    public sealed record Discard(long Node, Guid Key, int[] Blocks) : Command;

    /// <summary>The partial just reported counts. Each block of a round is accepted exactly once.</summary>
    public sealed record Accept(long Request, BlockRun Blocks) : Command;

    /// <summary>The range just reported counts. Each range of a round is accepted exactly once.</summary>
    public sealed record AcceptRange(long Request, int Range) : Command;

    public sealed record Complete(long Request) : Command;

    public sealed record Fail(long Request, Exception Cause) : Command;

    /// <summary>A draining node may go. The scheduler has already forgotten it.</summary>
    public sealed record Release(long Node) : Command;
}
