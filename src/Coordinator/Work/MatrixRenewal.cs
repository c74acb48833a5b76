using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Protocol;
using Plumb.Running;

namespace Plumb.Coordinator.Work;

/// <summary>
/// Reads a named matrix that other readers loaded. Its factor stays if the fingerprint in it shows the same entries,
/// and is made anew otherwise.
/// </summary>
internal sealed class MatrixRenewal(WorkContext context, MatrixRecord stale, ILogger log)
{
    private static readonly Dictionary<Role, OpenedInput> NoOperands = [];

    private readonly ConcurrentQueue<string> _notes = [];

    /// <inheritdoc cref="RenewMatrix"/>
    public (MatrixRecord Record, LoadedMatrix Loaded) Run(Factor stored, CancellationToken cancellation)
    {
        OpenedInput source =
            context.Opener.Open(stale.Source, stale.Reading() with { OnNote = _notes.Enqueue }, cancellation);
        HeldMatrix? held = null;
        try
        {
            held = Hold(source.Origin, cancellation);
            MatrixRecord record = stale with { Partition = held.Partition, ReadBy = ReaderEdition.Current };
            if (HasSameEntries(held, stored, cancellation))
            {
                context.State.Files.Retain([record.Factor]);
                log.MatrixChanged(stale.Name, "was stored by another release, and reads as it did");
                return (record, new(source, held, stored));
            }

            (JobResult outcome, JsonElement report) = RunFactorJob(held, saved: null, cancellation);
            record = record with { Factor = FactorStore.Add(context.State, outcome.Factor), Report = report };
            MatrixShape shape = held.Partition.Shape;
            log.MatrixFactoredAgain(stale.Name, shape.Rows, shape.Columns);
            return (record, new(source, held, outcome.Factor));
        }
        catch
        {
            held?.Dispose();
            source.Dispose();
            throw;
        }
    }

    /// <summary>A matrix of the same shape is cut as it was, so that the bits stay the same.</summary>
    private HeldMatrix Hold(DataOrigin origin, CancellationToken cancellation)
    {
        Described now = context.Engine.Inspect(origin, cancellation);
        context.Opener.CheckUnchanged(stale.Source, stale.Partition.Stamp);
        string id = stale.LastingId();
        if (now.Shape == stale.Partition.Shape)
            return context.Engine.Restore(stale.Label(), origin, stale.Partition with { Stamp = now.Stamp }, id);
        return context.Engine.Hold(stale.Label(), origin, stale.LoadedWith.LongAxis, cancellation, lastingId: id);
    }

    private bool HasSameEntries(HeldMatrix held, Factor stored, CancellationToken cancellation)
    {
        if (held.Partition.Shape != stale.Partition.Shape)
            return false;
        try
        {
            RunFactorJob(held, stored, cancellation);
            return true;
        }
        catch (InvalidInputException error) when (error.InnerException is InvalidInputException { Role: Role.Factor })
        {
            return false;
        }
    }

    /// <summary>With a saved factor, the job checks that it was made from this matrix.</summary>
    private (JobResult, JsonElement) RunFactorJob(HeldMatrix held, Factor? saved, CancellationToken cancellation)
    {
        Computation computation = new(context, stale.Label(), stale.Source.Label, NoOperands)
        {
            Saved = saved is null ? null : (stale.Label(), saved),
            ReadingNotes = _notes,
        };
        JobPlan plan = computation.Plan(stale.LoadedWith.ToSpec(), held.Partition, cancellation);
        return computation.Run(plan, held, result: null, residual: null, cancellation);
    }
}
