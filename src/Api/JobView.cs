using System.Text.Json;
using Plumb.Problem;

namespace Plumb.Api;

internal enum JobState
{
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <summary>A job as the API shows it. A list leaves out the note and the statistics, which can be large.</summary>
internal sealed record JobView(string Id, JobCommand Command, string Matrix, JobState State, DateTimeOffset Created)
{
    /// <summary>The phase before those of the method: the inputs go to the nodes.</summary>
    public const string LoadPhase = "load";

    /// <summary>The phase after those of the method: the results go to disk.</summary>
    public const string StorePhase = "store";

    public string? Name { get; init; }

    /// <summary>While it runs: <see cref="LoadPhase"/>, a phase of the method, or <see cref="StorePhase"/>.</summary>
    public string? Phase { get; init; }

    /// <summary>The fraction of the phase that is done.</summary>
    public double Progress { get; init; }

    /// <summary>The relative size of each step of refinement so far.</summary>
    public IReadOnlyList<double> Corrections { get; init; } = [];

    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Finished { get; init; }

    public JsonElement? Report { get; init; }

    public JsonElement? Statistics { get; init; }

    /// <summary>Where the result is: a route, or <c>data:PATH</c>.</summary>
    public string? Result { get; init; }

    public string? Residual { get; init; }

    public ProblemDocument? Error { get; init; }

    public JsonElement? Note { get; init; }
}

internal sealed record JobList(IReadOnlyList<JobView> Jobs);
