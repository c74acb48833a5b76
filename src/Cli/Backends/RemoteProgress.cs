using Plumb.Cli.Progress;
using Plumb.Client;

namespace Plumb.Cli.Backends;

/// <summary>Shows a cluster's progress as a local job's. Only a display hears of the other stages.</summary>
internal sealed class RemoteProgress(IProgress<ProgressUpdate> progress) : IProgress<ClusterProgress>
{
    public static RemoteProgress? For(IProgress<ProgressUpdate>? progress) => progress is null ? null : new(progress);

    public void Report(ClusterProgress value)
    {
        if (value.Phase is { } phase)
            progress.Report(new(phase, value.Fraction, value.Step));
        else if (progress is ProgressDisplay display && NameOf(value.Stage) is { } name)
            display.Show(name, value.Fraction > 0 ? value.Fraction : null);
    }

    private static string? NameOf(ClusterStage stage) => stage switch
    {
        ClusterStage.Uploading => "Upload",
        ClusterStage.Queued => "Queued",
        ClusterStage.Loading => "Load",
        ClusterStage.Storing => "Store",
        _ => null,
    };
}
