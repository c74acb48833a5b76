using Plumb.Api;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Queue;

/// <summary>A job's stored record, with the progress that is not worth storing.</summary>
internal sealed class TrackedJob(JobRecord record, StateDatabase database) : IProgress<ProgressUpdate>
{
    /// <summary>The phases before and after those of the method.</summary>
    private static readonly string[] PhaseNames = [.. Enum.GetValues<Phase>().Select(ApiJson.Name)];

    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<double> _corrections = [];
    private volatile JobRecord _record = record;
    private string _phase = JobView.LoadPhase;
    private double _fraction;

    public JobRecord Record => _record;

    public bool IsFinished => Record.State is not (JobState.Queued or JobState.Running);

    public Task Finished => IsFinished ? Task.CompletedTask : _finished.Task;

    /// <summary>Only the job's own thread changes its record.</summary>
    public void Save(JobRecord changed)
    {
        database.Put(StateTable.Jobs, changed.Id, changed);
        _record = changed;
    }

    /// <summary>Shows the final record, whether or not it could be stored.</summary>
    public void Finish(JobRecord last)
    {
        _record = last;
        _finished.SetResult();
    }

    public double[] Corrections()
    {
        lock (_gate)
            return [.. _corrections];
    }

    public void Enter(string phase, double fraction = 0)
    {
        lock (_gate)
            (_phase, _fraction) = (phase, fraction);
    }

    public void Report(ProgressUpdate value)
    {
        lock (_gate)
        {
            (_phase, _fraction) = (PhaseNames[(int)value.Phase], value.Fraction);
            if (value.Correction is { } correction && double.IsFinite(correction))
                _corrections.Add(correction);
        }
    }

    public JobView View()
    {
        JobRecord job = Record;
        Submission asked = job.Submission;
        JobView view = new(job.Id, asked.Command, job.Inputs[Role.Matrix].Label, job.State, job.Created)
        {
            Name = asked.Name,
            Progress = job.State == JobState.Done ? 1 : 0,
            Corrections = job.Corrections,
            Started = job.Started,
            Finished = job.Finished,
            Report = job.Output?.Report,
            Statistics = job.Output?.Statistics,
            Result = AddressOf(job, "result", job.Output?.Result, asked.Output),
            Residual = AddressOf(job, "residual", job.Output?.Residual, asked.ResidualOutput),
            Error = job.Error,
            Note = asked.Note,
        };
        if (job.State != JobState.Running)
            return view;
        lock (_gate)
            return view with { Phase = _phase, Progress = _fraction, Corrections = [.. _corrections] };
    }

    /// <summary>Where a client finds an output: at a route if it is stored here, or under the data root.</summary>
    private static string? AddressOf(JobRecord job, string route, StoredFile? stored, string? sharedPath)
    {
        if (job.State != JobState.Done)
            return null;
        if (stored is not null)
            return $"/v1/jobs/{job.Id}/{route}";
        return sharedPath is null ? null : Submission.DataPrefix + Submission.SharedPath(sharedPath);
    }
}
