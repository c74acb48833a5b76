using System.Collections.Concurrent;
using System.Text.Json;
using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.State;
using Plumb.Formats;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Coordinator.Work;

/// <summary>The two steps of one direct request. Both block. Disposing closes its vectors.</summary>
internal sealed class DirectWork(WorkContext context, NamedMatrix matrix, CancellationToken cancellation) : IDisposable
{
    // A larger result waits in a file, since many requests may be under way.
    private const long MemoryResultBytes = 8 << 20;

    private readonly ConcurrentQueue<string> _notes = [];
    private readonly Dictionary<Role, OpenedInput> _operands = [];
    private JobPlan? _plan;

    public bool IsSmall => JobSize.IsSmall(Plan, hasFactor: true);

    private JobPlan Plan => _plan ?? throw new InvalidOperationException("The request is not prepared.");

    /// <summary>Parses the vectors, and checks that they fit the matrix.</summary>
    public void Prepare(Submission asked, DirectInput vectors)
    {
        ReadOptions reading = (asked.Read ?? ReadOptions.Default) with { OnNote = _notes.Enqueue, HoldsVectors = true };
        _operands[Role.Vectors] = context.Opener.Open(vectors, reading, cancellation);

        // Its shape is known only once it has been read again.
        if (matrix.Record.IsStale())
            matrix.Load(cancellation);
        JobSpec spec = asked.ToSpec(matrix.Record.LoadedWith);
        _plan = NewComputation(held: null).Plan(spec, matrix.Record.Partition, cancellation);
    }

    public DirectAnswer Run()
    {
        LoadedMatrix loaded = matrix.Load(cancellation);
        ResultSink sink = NewSink(Plan.Result!);
        try
        {
            Computation computation = NewComputation(loaded.Factor);
            JsonElement report = computation.Run(Plan, loaded.Held, sink, residual: null, cancellation).Report;
            return new(sink.Open(context.State.Scratch, cancellation), report, sink);
        }
        catch
        {
            sink.Dispose();
            throw;
        }
    }

    public void Dispose() => _operands.GetValueOrDefault(Role.Vectors)?.Dispose();

    private Computation NewComputation(Factor? held) =>
        new(context, matrix.Label, matrix.Label, _operands) { Held = held, ReadingNotes = _notes };

    private ResultSink NewSink(OutputPlan output) => output.Bytes <= MemoryResultBytes
        ? new MemorySink(output)
        : new FileSink(context.State.NewScratchPath(), output);
}
