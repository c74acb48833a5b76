using System.Text.Json;
using Plumb.Api;
using Plumb.Protocol;

namespace Plumb.Coordinator.State;

/// <summary>All that is needed to run a job after a restart, and then what came of it.</summary>
internal sealed record JobRecord(
    string Id,
    Submission Submission,
    IReadOnlyDictionary<Role, InputRecord> Inputs,
    DateTimeOffset Created)
{
    /// <summary>
    /// For a job on @NAME, that matrix as it was on acceptance: dropping or replacing it does not touch the job.
    /// </summary>
    public MatrixRecord? Named { get; init; }

    public bool IsSmall { get; init; }

    /// <summary>How the matrix is cut. The bits of the result depend on it, so a second attempt keeps it.</summary>
    public Partition? Partition { get; init; }

    /// <summary>The <see cref="ReaderEdition"/> for which the partition holds.</summary>
    public int ReadBy { get; init; }

    public JobState State { get; init; }

    public int Attempts { get; init; }

    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Finished { get; init; }

    public IReadOnlyList<double> Corrections { get; init; } = [];

    public JobOutput? Output { get; init; }

    public ProblemDocument? Error { get; init; }

    /// <summary>What an unfinished job holds.</summary>
    public IEnumerable<StoredFile> InputFiles() =>
        Inputs.Values.SelectMany(input => input.Files()).Concat(Named?.Files() ?? []);

    /// <summary>What a finished job holds.</summary>
    public IEnumerable<StoredFile> OutputFiles() => Output?.Files() ?? [];
}

/// <summary>What a job that succeeded leaves. A result that went to the data root has no file here.</summary>
internal sealed record JobOutput(JsonElement Report)
{
    public JsonElement? Statistics { get; init; }

    /// <summary>An .npy file; for a factor job, the factor's file.</summary>
    public StoredFile? Result { get; init; }

    public StoredFile? Residual { get; init; }

    public IEnumerable<StoredFile> Files() => new[] { Result, Residual }.OfType<StoredFile>();
}
