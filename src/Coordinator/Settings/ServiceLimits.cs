namespace Plumb.Coordinator.Settings;

/// <summary>What the coordinator refuses, and how long it keeps things. docs/operations.md states these.</summary>
internal sealed record ServiceLimits
{
    /// <summary>Vectors sent as JSON, which are parsed in memory.</summary>
    public const int JsonVectorBytes = 64 << 20;

    /// <summary>A job's own JSON, which is parsed in memory too.</summary>
    public const int SubmissionBytes = 4 << 20;

    /// <summary>A job that was running this often when the coordinator died may be why, and is given up.</summary>
    public const int Attempts = 5;

    public long BodyBytes { get; init; } = 1L << 40;

    /// <summary>Unfinished jobs; and, apart from them, requests that wait for their answer.</summary>
    public int QueueDepth { get; init; } = 256;

    public int Matrices { get; init; } = 1000;

    public TimeSpan KeepFor { get; init; } = TimeSpan.FromHours(24);

    public int KeepJobs { get; init; } = 1000;
}
