using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Running;

namespace Plumb.Coordinator.Matrices;

/// <summary>
/// A matrix that stays. It is counted by its users, so that one that is dropped or replaced lasts until they are done.
/// </summary>
internal sealed class NamedMatrix
{
    private readonly StoredFiles _files;
    private readonly MatrixRestorer _restorer;
    private readonly NamedFactor _factor;
    private readonly object _loading = new();

    // A job may have noted the stale record, so its factor's file stays too, until the next start.
    private readonly List<StoredFile> _heldFiles;
    private volatile MatrixRecord _record;
    private volatile OnNodes? _loaded;
    private volatile string? _error;
    private int _users = 1;

    /// <summary>The caller is its first user.</summary>
    public NamedMatrix(MatrixRecord record, StoredFiles files, MatrixRestorer restorer, LoadedMatrix? loaded = null)
    {
        _record = record;
        _files = files;
        _restorer = restorer;
        _factor = new(restorer.Recent);
        if (loaded is not null)
            Take(loaded);
        _heldFiles = [.. record.Files()];
        files.Retain(_heldFiles);
    }

    /// <summary>If it is stale, <see cref="Load"/> replaces it, and may give the matrix another shape.</summary>
    public MatrixRecord Record => _record;

    /// <summary>Stores the record that replaces a stale one.</summary>
    public Action<NamedMatrix>? OnRenewed { get; init; }

    public string Label => Record.Label();

    public NamedMatrix Lease()
    {
        Interlocked.Increment(ref _users);
        return this;
    }

    public void Release()
    {
        int usersLeft = Interlocked.Decrement(ref _users);
        if (usersLeft > 0)
            return;
        _loaded?.Held.Dispose();
        _loaded?.Source.Dispose();
        _factor.Forget();
        _files.Release(_heldFiles);
    }

    /// <summary>
    /// After a restart, the first call restores the matrix, and the others wait for it. So it is with a factor that has
    /// left memory. The result holds the factor, and is not to be kept.
    /// </summary>
    public LoadedMatrix Load(CancellationToken cancellation)
    {
        using var turn = CancellableLock.Enter(_loading, cancellation);
        try
        {
            LoadedMatrix loaded = Record.IsStale() ? Renew(cancellation) : Reload(cancellation);
            _error = null;
            return loaded;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            _error = error.Message;
            throw;
        }
    }

    public NamedMatrixView View()
    {
        MatrixRecord record = Record;
        MatrixShape shape = record.Partition.Shape;
        JobReport report = ReportJson.Read(record.Report).Job;
        var placement = _loaded?.Held.Placement() ?? [];
        return new(
            record.Name,
            record.Source.Label,
            shape.Rows,
            shape.Columns,
            shape.Field,
            shape.Kind,
            shape.Entries,
            report.Rank,
            double.IsFinite(report.Condition) ? report.Condition : null,
            record.Created,
            record.Partition.Blocks,
            [.. placement.OrderBy(share => share.Address, StringComparer.Ordinal)],
            record.Report,
            _error);
    }

    private LoadedMatrix Reload(CancellationToken cancellation)
    {
        if (_loaded is not { } loaded)
            return Take(_restorer.Restore(Record, cancellation));
        return new(loaded.Source, loaded.Held, _factor.Get(() => _restorer.ReadFactor(Record, cancellation)));
    }

    private LoadedMatrix Renew(CancellationToken cancellation)
    {
        (_record, LoadedMatrix loaded) = _restorer.Renew(Record, cancellation);
        Take(loaded);
        _heldFiles.Add(_record.Factor);
        OnRenewed?.Invoke(this);
        return loaded;
    }

    private LoadedMatrix Take(LoadedMatrix loaded)
    {
        _loaded = new(loaded.Source, loaded.Held);
        _factor.Set(loaded.Factor);
        return loaded;
    }

    private sealed record OnNodes(OpenedInput Source, HeldMatrix Held);
}
