using Plumb.Api;

namespace Plumb.Client;

/// <summary>How far a job has come. It is sampled a few times a second, so a short stage may never show.</summary>
public readonly struct ClusterProgress
{
    internal ClusterProgress(ClusterStage stage, double fraction, Phase? phase = null, int step = 0) =>
        (Stage, Fraction, Phase, Step) = (stage, fraction, phase, step);

    /// <summary>The stage under way, or how the job ended.</summary>
    public ClusterStage Stage { get; }

    /// <summary>The share of that stage, phase or step that is done, from 0 to 1. It is 0 if not known.</summary>
    public double Fraction { get; }

    /// <summary>While it computes, the phase of the method; otherwise null.</summary>
    public Phase? Phase { get; }

    /// <summary>The step of refinement, from 1; otherwise 0.</summary>
    public int Step { get; }

    internal static ClusterProgress Of(JobView job)
    {
        if (!Enum.TryParse(job.Phase, ignoreCase: true, out Phase phase))
            return new(StageOutsideMethod(job), job.Progress);
        int step = phase == Plumb.Phase.Refine ? job.Corrections.Count + 1 : 0;
        return new(ClusterStage.Computing, job.Progress, phase, step);
    }

    private static ClusterStage StageOutsideMethod(JobView job) => job.State switch
    {
        JobState.Queued => ClusterStage.Queued,
        JobState.Done => ClusterStage.Done,
        JobState.Failed => ClusterStage.Failed,
        JobState.Cancelled => ClusterStage.Cancelled,
        _ => job.Phase == JobView.LoadPhase ? ClusterStage.Loading : ClusterStage.Storing,
    };
}
