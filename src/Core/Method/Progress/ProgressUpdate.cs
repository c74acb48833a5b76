namespace Plumb;

/// <summary>How far the work has come.</summary>
public readonly struct ProgressUpdate
{
    internal ProgressUpdate(Phase phase, double fraction, int step = 0, double? correction = null) =>
        (Phase, Fraction, Step, Correction) = (phase, fraction, step, correction);

    /// <summary>The stage under way.</summary>
    public Phase Phase { get; }

    /// <summary>The share of that stage, or of that step, that is done, from 0 to 1.</summary>
    public double Fraction { get; }

    /// <summary>The step of refinement, from 1; otherwise 0.</summary>
    public int Step { get; }

    /// <summary>At the end of a step of refinement, the relative size of its correction.</summary>
    public double? Correction { get; }
}
