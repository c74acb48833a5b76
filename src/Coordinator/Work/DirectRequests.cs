using System.Collections.Concurrent;
using System.Text.Json;
using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Coordinator.Work;

/// <summary>The result of a direct request, to be disposed once it is sent.</summary>
internal sealed record DirectAnswer(IMatrixSource Result, JsonElement Report, ResultSink Sink) : IDisposable
{
    public void Dispose()
    {
        Result.Dispose();
        Sink.Dispose();
    }
}

/// <summary>Requests on a named matrix whose caller waits for the answer. They are not stored, and never wait for a queued job.</summary>
internal sealed class DirectRequests(Workbench bench, ServiceLimits limits) : IDisposable
{
    private const int SmallAtOnce = 8, LongAtOnce = 2;
    private const long MemoryResultBytes = 8 << 20;

    private readonly ConcurrencyLimit _small = new(SmallAtOnce), _long = new(LongAtOnce);
    private int _admitted;

    /// <summary>Takes a place among those that wait, before the body is read. <see cref="Leave"/> gives it back.</summary>
    public void Enter()
    {
        if (Interlocked.Increment(ref _admitted) <= limits.QueueDepth)
            return;
        Leave();
        throw new ProblemException(ProblemDocument.Busy($"{limits.QueueDepth} requests are waiting already; try again later"));
    }

    public void Leave() => Interlocked.Decrement(ref _admitted);

    /// <summary>The vectors wait on disk and are parsed in a lane, so memory does not grow with the number of callers.</summary>
    public async Task<DirectAnswer> RunAsync(NamedMatrix matrix, Submission asked, InputRecord vectors, CancellationToken cancellation)
    {
        ConcurrentQueue<string> notes = [];
        Dictionary<Role, OpenedInput> operands = [];
        JobPlan? plan = null;
        try
        {
            return await _small.RunAsync(PlanAndRunIfSmall, cancellation) ?? await _long.RunAsync(Run, cancellation);
        }
        finally
        {
            operands.GetValueOrDefault(Role.Vectors)?.Dispose();
        }

        Computation NewComputation(LoadedMatrix? loaded) =>
            new(bench, matrix.Label, matrix.Label, operands) { Held = loaded?.Factor, Reading = (notes, TimeSpan.Zero) };

        DirectAnswer? PlanAndRunIfSmall()
        {
            operands[Role.Vectors] = bench.Opener.Open(vectors, (asked.Read ?? ReadOptions.Default) with { OnNote = notes.Enqueue, HoldsVectors = true }, cancellation);
            plan = NewComputation(null).Plan(asked.ToSpec(matrix.Record.LoadedWith), matrix.Record.Partition, cancellation);
            return Computation.IsSmall(plan, hasFactor: true) ? Run() : null;
        }

        DirectAnswer Run()
        {
            LoadedMatrix loaded = matrix.Load(cancellation);
            OutputPlan output = plan!.Result!;
            ResultSink sink = output.Bytes <= MemoryResultBytes ? new MemorySink(output) : new FileSink(bench.State.NewScratchPath(), output);
            try
            {
                JsonElement report = NewComputation(loaded).Run(plan, loaded.Held, sink, null, cancellation).Report;
                IMatrixSource result = sink is FileSink file ? MatrixFile.Open([file.Location], ReadOptions.Default, bench.State.Scratch, cancellation) : ((MemorySink)sink).Result;
                return new(result, report, sink);
            }
            catch
            {
                sink.Dispose();
                throw;
            }
        }
    }

    public void Dispose()
    {
        _small.Dispose();
        _long.Dispose();
    }
}
