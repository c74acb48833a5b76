using System.Diagnostics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>A job's way to its blocks. It keeps the phase, the clock, progress and cancellation out of the mathematics.</summary>
internal sealed class Rounds
{
    private readonly IColumnBlocks _blocks;
    private readonly Action<double> _report;
    private readonly double[] _seconds = new double[(int)Phase.Output + 1];
    private long _entered = Stopwatch.GetTimestamp();
    private Phase _phase;
    private int _step;

    public Rounds(JobPlan plan, IColumnBlocks blocks) => (Plan, _blocks, _report) = (plan, blocks, fraction => Report(fraction, null));

    public JobPlan Plan { get; }

    public int Threads => Plan.Spec.Options.ThreadCount;

    /// <summary>Doubles in one entry of A.</summary>
    public int Parts => (int)Plan.Matrix.Field;

    /// <summary>The rows of A, with a complex one counted twice.</summary>
    public int RealRows => Plan.M * Parts;

    public LongScaling Scaling { get; private set; }

    public bool HasWrittenOutput { get; private set; }

    public IProgress<ProgressUpdate>? Progress { get; set; }

    public CancellationToken Cancellation { get; set; }

    public void Enter(Phase phase, int step = 0)
    {
        Cancellation.ThrowIfCancellationRequested();
        Clock();
        (_phase, _step) = (phase, step);
        Report(0, null);
    }

    public void Report(double fraction, double? correction) => Progress?.Report(new(_phase, fraction, _step, correction));

    /// <summary>The time spent so far in each phase.</summary>
    public double[] Clock()
    {
        long now = Stopwatch.GetTimestamp();
        _seconds[(int)_phase] += Stopwatch.GetElapsedTime(_entered, now).TotalSeconds;
        _entered = now;
        return _seconds;
    }

    public void Run(Round round, LongArray<double> total)
    {
        round.Scaling = Scaling;
        HasWrittenOutput |= round.WritesOutput;
        _blocks.Run(round, total, Progress is null ? null : _report, Cancellation);
    }

    public LongArray<double> Run(Round round)
    {
        LongArray<double> total = LongArray.Allocate<double>(round.PartialLength);
        Run(round, total);
        return total;
    }

    /// <summary>Checks the long scaling, if there is one, and settles the power of four that brings it near 1.</summary>
    public void PrepareScaling()
    {
        if (Plan.LongScaling is not { } scaling)
            return;
        Scaling = new(scaling.Role == Role.Scale ? ScalingMode.Scale : ScalingMode.Weights, 0);
        double largest = Inspect(RoundParts.None).LargestScaling;
        Scaling = Scaling with { Exponent = largest == 0 ? 0 : Math.Clamp(-Math.ILogB(largest), -1000, 1000) & ~1 };
    }

    /// <summary>Throws for the first unusable value in the scaling and in the given parts, naming its place in its file.</summary>
    public Inspection Inspect(RoundParts parts)
    {
        Inspection found = new(Run(new Round { Kind = RoundKind.Inspect, Parts = parts, PartialLength = Inspection.Length(Plan.LongVectors?.Count ?? 0) }));
        if (found.Fault(Inspection.Input.Matrix) is { } matrix)
            throw BadValue(Role.Matrix, Plan.LongAxis, matrix);
        if (found.Fault(Inspection.Input.Vectors) is { } vectors)
            throw BadValue(Plan.LongVectors!.Role, Plan.LongVectors.Axis, vectors);
        if (found.Fault(Inspection.Input.Scaling) is { } scaling)
            throw BadValue(Plan.LongScaling!.Role, Plan.LongScaling.Axis, scaling);
        return found;
    }

    /// <summary>The place is given as the blocks have it, with the axis of the input that became their columns.</summary>
    public static InvalidInputException BadValue(Role role, Axis axis, (long Row, long Column, double Value) fault)
    {
        (long row, long column) = axis == Axis.Columns ? (fault.Row, fault.Column) : (fault.Column, fault.Row);
        string cause = double.IsFinite(fault.Value) ? "a weight is negative" : $"{(double.IsNaN(fault.Value) ? "NaN" : "inf")} is not a finite number";
        return new(role, $"row {row + 1}, column {column + 1}: {cause}");
    }
}
