namespace Plumb.Cli.Backends;

/// <summary>A place where jobs run: this process's threads, a cluster inside it, or a cluster elsewhere.</summary>
internal interface IBackend : IDisposable
{
    /// <summary>
    /// Runs the job to its end, blocking the caller. Progress may be reported from any thread. The exception sets the
    /// exit code: <see cref="InvalidInputException"/> 2 (with a role, the caller adds the file's name),
    /// <see cref="NotConvergedException"/> 4, any other <see cref="PlumbException"/> 3, and
    /// <see cref="Shell.CommandException"/> its own.
    /// </summary>
    JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation);
}

/// <summary>A backend whose jobs can outlive the command.</summary>
internal interface IDetachableBackend : IBackend
{
    /// <summary>Returns the job's id once it is accepted.</summary>
    string Submit(JobRequest request, CancellationToken cancellation);
}
