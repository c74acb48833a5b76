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

/// <summary>What every computation needs of the coordinator.</summary>
internal sealed record Workbench(ClusterEngine Engine, InputOpener Opener, State.StateDirectory State, CoordinatorTimeline Timeline);

/// <summary>One run of Core's job on the cluster, for a queued job and for a direct request alike.</summary>
internal sealed class Computation(Workbench bench, string label, string matrixLabel, IReadOnlyDictionary<Role, OpenedInput> operands)
{
    // A few seconds of one core.
    private const double SmallOperations = 3e10;
    private const int OperationsPerEntry = 40;

    private readonly long _started = Stopwatch.GetTimestamp();

    public Factor? Held { get; init; }

    public (string Label, Factor Factor)? Saved { get; init; }

    public IProgress<ProgressUpdate>? Progress { get; init; }

    /// <summary>What the readers left out or assumed, and the time they took.</summary>
    public (IEnumerable<string> Notes, TimeSpan Time) Reading { get; init; } = ([], TimeSpan.Zero);

    /// <summary>Whether a plan should take moments. A rough count is enough to choose a lane.</summary>
    public static bool IsSmall(JobPlan plan, bool hasFactor)
    {
        double m = plan.M, entries = Math.Max(plan.Matrix.Kind == MatrixKind.Operator ? 0 : plan.Matrix.Entries, 8.0 * plan.N);
        bool factors = !hasFactor || plan.Spec.Ridge > 0 || plan.Find(Role.Scale) is not null || plan.Find(Role.Weights) is not null;
        double perEntry = (factors || plan.Spec.Command == JobCommand.Leverage ? m + OperationsPerEntry : 0) + ((double)OperationsPerEntry * (plan.Result?.Count ?? 0));
        return (entries * perEntry) + (factors ? 5 * m * m * m : 0) <= SmallOperations;
    }

    public static JsonElement ToJson(Action<Utf8JsonWriter> write)
    {
        ArrayBufferWriter<byte> text = new();
        using (Utf8JsonWriter json = new(text))
            write(json);
        return JsonElement.Parse(text.WrittenSpan);
    }

    public JobPlan Plan(JobSpec spec, MatrixShape matrix, CancellationToken cancellation) =>
        Naming(() => new JobPlan(spec, matrix, operands.ToDictionary(pair => pair.Key, pair => Describe(pair.Value, cancellation))));

    /// <summary>A plan for a matrix that is cut already.</summary>
    public JobPlan Plan(JobSpec spec, Partition partition, CancellationToken cancellation) => spec.LongAxis is { } axis && axis != partition.LongAxis
        ? throw new InvalidInputException($"{matrixLabel} is cut along its {ApiJson.Name(partition.LongAxis)}, and this job needs it cut along its {ApiJson.Name(axis)}")
        : Plan(spec with { LongAxis = partition.LongAxis }, partition.Shape, cancellation);

    public MatrixShape Describe(OpenedInput input, CancellationToken cancellation) =>
        input.Origin is DataOrigin.Streamed streamed ? streamed.Source.Shape : bench.Engine.Describe(input.Origin, cancellation);

    /// <summary>The sinks are filled on return.</summary>
    public (JobResult Result, JsonElement Report) Run(JobPlan plan, HeldMatrix matrix, ResultSink? result, ResultSink? residual, CancellationToken cancellation)
    {
        DenseView ReadShort(OperandPlan operand) => bench.Opener.ReadWhole(operands[operand.Role], operand, cancellation);
        var origins = operands.ToDictionary(pair => pair.Key, pair => pair.Value.Origin);
        ResultSink? longSink = plan.LongOutput is null ? null : plan.Result is { IsLong: true } ? result : residual;

        using ClusterHost host = Naming(() => new ClusterHost(matrix, label, plan, origins, ReadShort, longSink?.Target));
        using CoordinatorTimeline.Follower progress = bench.Timeline.Follow(label, Progress);
        Job job = new(plan) { Held = Held, Saved = Saved?.Factor, Progress = progress };
        JobResult outcome;
        try
        {
            outcome = Naming(() => job.Run(host, cancellation));
        }
        catch (PlumbException)
        {
            longSink?.Failure?.Throw();
            throw;
        }

        if (plan.Result is { IsLong: false })
            result?.Write(0, outcome.Result!.Value);
        if (plan.Residual is { IsLong: false })
            residual?.Write(0, outcome.Residual!.Value);

        TimeSpan total = Reading.Time + Stopwatch.GetElapsedTime(_started);
        double load = outcome.Report.LoadSeconds(total);
        string[] warnings = [.. Reading.Notes, .. outcome.Warnings];
        RunReport report = new(outcome.Report, host.Workers, load, total.TotalSeconds, warnings);
        return (outcome, ToJson(json => ReportJson.Write(json, report)));
    }

    /// <summary>Core knows an input by its role alone.</summary>
    public T Naming<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error) when (error.Role is { } role)
        {
            string? name = role switch { Role.Matrix => matrixLabel, Role.Factor => Saved?.Label, _ => operands.GetValueOrDefault(role)?.Label };
            throw new InvalidInputException($"{name ?? ApiJson.Name(role)}: {error.Message}", error);
        }
    }
}
