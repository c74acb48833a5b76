using Plumb.Data;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>A finished job. The command writes what is here to its outputs, all or none, and disposes it.</summary>
/// <param name="Workers">Worker nodes that took part; 0 on threads alone.</param>
internal sealed record JobOutcome(JobReport Report, int Workers, double LoadSeconds, IReadOnlyList<string> Warnings)
    : IDisposable
{
    /// <summary>
    /// As users get it: one vector per column, or flat. Null for a factor job, or if the cluster wrote the file itself.
    /// </summary>
    public IMatrixSource? Result { get; init; }

    /// <summary>Laid out like the result.</summary>
    public IMatrixSource? Residual { get; init; }

    /// <summary>For a factor job: writes the factor's file.</summary>
    public Action<Stream>? WriteFactor { get; init; }

    public FitStatistics? Statistics { get; init; }

    /// <summary>What must live until the outputs are written, such as a temporary folder. Disposed last.</summary>
    public IDisposable? Resources { get; init; }

    public void Dispose()
    {
        Result?.Dispose();
        Residual?.Dispose();
        Resources?.Dispose();
    }
}
