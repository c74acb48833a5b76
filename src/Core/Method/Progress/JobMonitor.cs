using System.Diagnostics;

namespace Plumb.Method;

/// <summary>Keeps a job's phase, clock, progress and cancellation out of the mathematics.</summary>
internal sealed class JobMonitor
{
    private readonly double[] _seconds = new double[(int)Phase.Output + 1];
    private readonly Action<double> _reportFraction;
    private long _entered = Stopwatch.GetTimestamp();
    private Phase _phase;
    private int _step;

    public JobMonitor() => _reportFraction = fraction => Progress?.Report(new(_phase, fraction, _step));

    /// <summary>Called on the threads that do the work, so it should be quick.</summary>
    public IProgress<ProgressUpdate>? Progress { get; set; }

    public CancellationToken Cancellation { get; set; }

    /// <summary>Hears how much of a round is done. Null if nobody listens.</summary>
    public Action<double>? RoundProgress => Progress is null ? null : _reportFraction;

    public void Enter(Phase phase, int step = 0)
    {
        Cancellation.ThrowIfCancellationRequested();
        Clock();
        _phase = phase;
        _step = step;
        _reportFraction(0);
    }

    /// <summary>Ends a step of refinement, whose correction had this relative size.</summary>
    public void EndStep(double correction) => Progress?.Report(new(_phase, 1, _step, correction));

    /// <summary>The time spent so far in each phase.</summary>
    public double[] Seconds()
    {
        Clock();
        return [.. _seconds];
    }

    private void Clock()
    {
        long now = Stopwatch.GetTimestamp();
        _seconds[(int)_phase] += Stopwatch.GetElapsedTime(_entered, now).TotalSeconds;
        _entered = now;
    }
}
