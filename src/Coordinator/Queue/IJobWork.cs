using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Queue;

/// <summary>A job whose inputs are open and fit together.</summary>
internal interface IJobWork : IDisposable
{
    /// <summary>Whether it should take moments, and so need not wait behind long jobs.</summary>
    bool IsSmall { get; }

    /// <summary>Blocks until the results are stored. The caller then holds the output's files.</summary>
    JobOutput Run(TrackedJob job, CancellationToken cancellation);
}

/// <summary>Opens a job's inputs, and throws if they are bad.</summary>
internal delegate IJobWork PrepareJob(JobRecord record, CancellationToken cancellation);
