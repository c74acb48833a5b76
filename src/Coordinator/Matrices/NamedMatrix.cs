using Plumb.Api;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Running;

namespace Plumb.Coordinator.Matrices;

/// <summary>
/// A matrix that stays. It is counted by its users, so that one that is dropped or replaced lasts until they are done.
/// </summary>
internal sealed class NamedMatrix
{
    // A lock takes no cancellation token, so whoever waits for it looks up this often.
    private static readonly TimeSpan CancelCheck = TimeSpan.FromMilliseconds(100);

    private readonly StoredFiles _files;
    private readonly MatrixRestorer _restorer;
    private readonly Lock _loading = new();
    private volatile LoadedMatrix? _loaded;
    private volatile string? _error;
    private int _users = 1;

    /// <summary>The caller is its first user.</summary>
    public NamedMatrix(MatrixRecord record, StoredFiles files, MatrixRestorer restorer, LoadedMatrix? loaded = null)
    {
        Record = record;
        _files = files;
        _restorer = restorer;
        _loaded = loaded;
        files.Retain(record.Files());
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
        int usersLeft = Interlocked.Decrement(ref _users);
        if (usersLeft > 0)
            return;
        _loaded?.Held.Dispose();
        _loaded?.Source.Dispose();
        _files.Release(Record.Files());
    }

    /// <summary>After a restart, the first call restores the matrix, and the others wait for it.</summary>
    public LoadedMatrix Load(CancellationToken cancellation)
    {
        while (!_loading.TryEnter(CancelCheck))
            cancellation.ThrowIfCancellationRequested();
        try
        {
            _loaded ??= _restorer.Restore(Record, Label, cancellation);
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
        var placement = _loaded?.Held.Placement() ?? [];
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
            [.. placement.OrderBy(share => share.Address, StringComparer.Ordinal)],
            Record.Report,
            _error);
    }
}
