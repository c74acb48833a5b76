using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.State;
using Plumb.Coordinator.Work;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Method;
using Plumb.Running;

namespace Plumb.Coordinator.Matrices;

/// <summary>A matrix on the nodes, the source from which they get it again, and its factor.</summary>
internal sealed record LoadedMatrix(OpenedInput Source, HeldMatrix Held, Factor Factor);

/// <summary>A matrix that stays. It is counted by its users, so that one that is dropped or replaced lasts until they are done.</summary>
internal sealed class NamedMatrix
{
    private static readonly TimeSpan CancelCheck = TimeSpan.FromMilliseconds(100);

    private readonly Workbench _bench;
    private readonly Lock _loading = new();
    private volatile LoadedMatrix? _loaded;
    private volatile string? _error;
    private int _users = 1;

    /// <summary>The caller is its first user.</summary>
    public NamedMatrix(Workbench bench, MatrixRecord record, LoadedMatrix? loaded = null)
    {
        (_bench, Record, _loaded) = (bench, record, loaded);
        bench.State.Files.Retain(record.Files());
    }

    public MatrixRecord Record { get; }

    public string Label => $"@{Record.Name}";

    public NamedMatrix Lease()
    {
        Interlocked.Increment(ref _users);
        return this;
    }

    public void Release()
    {
        if (Interlocked.Decrement(ref _users) > 0)
            return;
        _loaded?.Held.Dispose();
        _loaded?.Source.Dispose();
        _bench.State.Files.Release(Record.Files());
    }

    /// <summary>After a restart, the first call checks the stored files and gives the matrix back to the engine.</summary>
    public LoadedMatrix Load(CancellationToken cancellation)
    {
        while (!_loading.TryEnter(CancelCheck))
            cancellation.ThrowIfCancellationRequested();
        try
        {
            _loaded ??= Restore(cancellation);
            _error = null;
            return _loaded;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            _error = error.Message;
            throw;
        }
        finally
        {
            _loading.Exit();
        }
    }

    public NamedMatrixView View()
    {
        MatrixShape shape = Record.Partition.Shape;
        JobReport report = ReportJson.Read(Record.Report).Job;
        return new(
            Record.Name,
            Record.Source.Label,
            shape.Rows,
            shape.Columns,
            shape.Field,
            shape.Kind,
            shape.Entries,
            report.Rank,
            double.IsFinite(report.Condition) ? report.Condition : null,
            Record.Created,
            Record.Partition.Blocks,
            [.. (_loaded?.Held.Placement() ?? []).OrderBy(share => share.Address, StringComparer.Ordinal)],
            Record.Report,
            _error);
    }

    private LoadedMatrix Restore(CancellationToken cancellation)
    {
        Factor factor;
        using (FileStream file = File.OpenRead(_bench.State.Files.Verify(Record.Factor, $"load {Label} again", cancellation)))
            factor = FactorFile.Read(file);
        _bench.Opener.Verify(Record.Source, cancellation);
        OpenedInput source = _bench.Opener.Open(Record.Source, Record.LoadedWith.Read ?? ReadOptions.Default, cancellation);
        try
        {
            return new(source, _bench.Engine.Restore(Label, source.Origin, Record.Partition), factor);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }
}
