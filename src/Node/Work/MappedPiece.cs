using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// Columns that are used where they lie in a shared .npy file. They have the layout of a copy, and so give its bits.
/// Mapped pages count as memory, so a piece for which there is no room is mapped anew at each use.
/// </summary>
internal sealed class MappedPiece : IPiece
{
    private readonly UseCount _users = new();
    private readonly SourceCache.Lease _lease;
    private readonly StoredDense _file;
    private readonly Partition _partition;
    private readonly (long First, long Count) _columns;
    private readonly StoredPiece _stored;

    /// <summary>Takes over the lease.</summary>
    public MappedPiece(SourceCache.Lease lease, StoredDense file, Partition partition, int piece, PieceStore store)
    {
        _lease = lease;
        _file = file;
        _partition = partition;
        _columns = partition.Columns(piece);
        _stored = new(store, isMatrix: true) { IsMapped = true };
    }

    public bool IsResident => _stored.IsResident;

    /// <summary>A mapping shows what is written to its file, so that is looked at before and after.</summary>
    public void Use(Action<MatrixData> work)
    {
        using UseCount.Visit visit = _users.Enter();
        RequireUnchanged();
        using Payload values = _stored.Open(Map);
        Field field = _partition.Shape.Field;
        work(new DenseData(DenseView.ColumnMajor(values.Doubles, field, _partition.M(), _columns.Count)));
        RequireUnchanged();
    }

    /// <summary>Waits for the work that still uses it.</summary>
    public void Dispose()
    {
        _users.CloseAsync().Wait();
        _stored.Dispose();
        _lease.Dispose();
    }

    private void RequireUnchanged()
    {
        if (_file.HasChanged)
            throw SourceCache.Changed(_lease.Name);
    }

    private Payload Map()
    {
        MatrixData mapped = _lease.Source.Read(_partition.LongAxis, _columns.First, _columns.Count);
        LongArray<double> values = mapped.ToDense().Values;
        Storage.Load(values, threads: 1, CancellationToken.None);
        return new(values.Cast<byte>(), mapped);
    }
}
