using System.Buffers;
using System.Diagnostics;
using System.Text.Json;
using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Monitoring;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Protocol;
using Plumb.Running;

namespace Plumb.Coordinator.Work;

/// <summary>One run of Core's job on the cluster, for a queued job and for a direct request alike.</summary>
/// <param name="label">What the timeline calls the run.</param>
/// <param name="matrixLabel">What messages call the matrix.</param>
internal sealed class Computation(
    WorkContext context, string label, string matrixLabel, IReadOnlyDictionary<Role, OpenedInput> operands)
{
    private readonly long _started = Stopwatch.GetTimestamp();

    /// <summary>A named matrix's factor.</summary>
    public Factor? Held { get; init; }

    /// <summary>A factor that came as an input of the job.</summary>
    public (string Label, Factor Factor)? Saved { get; init; }

    public IProgress<ProgressUpdate>? Progress { get; init; }

    /// <summary>What the readers left out or assumed.</summary>
    public IEnumerable<string> ReadingNotes { get; init; } = [];

    /// <summary>The time that the readers took before this computation began.</summary>
    public TimeSpan ReadingTime { get; init; }

    /// <summary>Whether the job is likely to be spared the factoring.</summary>
    public bool HasFactorFor(JobPlan plan) => Saved is not null || (Held is not null && plan.IsBare);

    public static JsonElement ToJson(Action<Utf8JsonWriter> write)
    {
        ArrayBufferWriter<byte> text = new();
        using (Utf8JsonWriter json = new(text))
            write(json);
        return JsonElement.Parse(text.WrittenSpan);
    }

    public JobPlan Plan(JobSpec spec, OpenedInput matrix, CancellationToken cancellation) =>
        Plan(spec, Describe(matrix, cancellation), cancellation);

    /// <summary>A plan for a matrix that is cut already.</summary>
    public JobPlan Plan(JobSpec spec, Partition partition, CancellationToken cancellation)
    {
        if (spec.LongAxis is { } axis && axis != partition.LongAxis)
        {
            throw new InvalidInputException(
                $"{matrixLabel} is cut along its {ApiJson.Name(partition.LongAxis)}, "
                + $"and this job needs it cut along its {ApiJson.Name(axis)}");
        }

        return Plan(spec with { LongAxis = partition.LongAxis }, partition.Shape, cancellation);
    }

    /// <summary>The sinks are filled on return.</summary>
    public (JobResult Result, JsonElement Report) Run(
        JobPlan plan, HeldMatrix matrix, ResultSink? result, ResultSink? residual, CancellationToken cancellation)
    {
        matrix.CheckRoom(plan, HasFactorFor(plan));
        ResultSink? longSink = LongSink(plan, result, residual);
        using ClusterHost host = NewHost(plan, matrix, longSink, cancellation);
        using CoordinatorTimeline.Follower progress = context.Timeline.Follow(label, Progress);
        Job job = new(plan) { Held = Held, Saved = Saved?.Factor, Progress = progress };
        JobResult outcome;
        try
        {
            outcome = NamingInputs(() => job.Run(host, cancellation));
        }
        catch (PlumbException)
        {
            // If the sink failed, that is the true cause.
            longSink?.Failure?.Throw();
            throw;
        }

        if (plan.Result is { IsLong: false })
            result?.Write(0, outcome.Result!.Value);
        if (plan.Residual is { IsLong: false })
            residual?.Write(0, outcome.Residual!.Value);
        return (outcome, Report(outcome, host));
    }

    /// <summary>Puts an input's label before an error about it. Core knows an input by its role alone.</summary>
    public T NamingInputs<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error) when (error.Role is { } role)
        {
            throw new InvalidInputException($"{LabelOf(role) ?? ApiJson.Name(role)}: {error.Message}", error);
        }
    }

    /// <summary>The sink that the nodes fill. A job has at most one long output.</summary>
    private static ResultSink? LongSink(JobPlan plan, ResultSink? result, ResultSink? residual)
    {
        if (plan.Result is { IsLong: true })
            return result;
        return plan.Residual is { IsLong: true } ? residual : null;
    }

    private string? LabelOf(Role role) => role switch
    {
        Role.Matrix => matrixLabel,
        Role.Factor => Saved?.Label,
        _ => operands.GetValueOrDefault(role)?.Label,
    };

    private JobPlan Plan(JobSpec spec, MatrixShape matrix, CancellationToken cancellation) => NamingInputs(() =>
    {
        var shapes = operands.ToDictionary(pair => pair.Key, pair => Describe(pair.Value, cancellation));
        return new JobPlan(spec, matrix, shapes);
    });

    private MatrixShape Describe(OpenedInput input, CancellationToken cancellation) =>
        input.Origin is DataOrigin.Streamed streamed
            ? streamed.Source.Shape
            : context.Engine.Describe(input.Origin, cancellation);

    private ClusterHost NewHost(JobPlan plan, HeldMatrix matrix, ResultSink? longSink, CancellationToken cancellation)
    {
        var origins = operands.ToDictionary(pair => pair.Key, pair => pair.Value.Origin);
        return NamingInputs(() => new ClusterHost(matrix, label, plan, origins, ReadShort, longSink?.Target));

        DenseView ReadShort(OperandPlan operand) =>
            context.Opener.ReadWhole(operands[operand.Role], operand, cancellation);
    }

    private JsonElement Report(JobResult outcome, ClusterHost host)
    {
        TimeSpan total = ReadingTime + Stopwatch.GetElapsedTime(_started);
        double load = outcome.Report.LoadSeconds(total);

        // A shared file's notes come again each time that a node is asked for its shape.
        string[] warnings = [.. ReadingNotes.Distinct(), .. outcome.Warnings, .. host.Warnings];
        RunReport report = new(outcome.Report, host.Workers, load, total.TotalSeconds, warnings);
        return ToJson(json => ReportJson.Write(json, report));
    }
}
