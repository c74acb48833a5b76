using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Cli.Backends;

/// <summary>A job as the command line describes it. Nothing has been opened yet.</summary>
/// <param name="Inputs">Always the matrix; <see cref="Role.Factor"/> is the path of a saved factor.</param>
internal sealed record JobRequest(JobSpec Spec, IReadOnlyDictionary<Role, JobInput> Inputs)
{
    public JobInput Matrix => Inputs[Role.Matrix];

    public ReadOptions Reading { get; init; } = ReadOptions.Default;

    /// <summary>Paths of assemblies with operator providers.</summary>
    public IReadOnlyList<string> OperatorAssemblies { get; init; } = [];

    /// <summary>
    /// Where the command will put the result; null for standard output. It matters only to a cluster that can write
    /// there itself.
    /// </summary>
    public string? ResultPath { get; init; }

    public string? ResidualPath { get; init; }
}
