using Plumb.Data;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>Columns of an operator, made in place. Jobs take turns on it, as <see cref="ILinearOperator{T}"/> promises.</summary>
internal sealed class OperatorPiece : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SourceCache.Lease _lease;
    private MatrixData? _columns;

    /// <summary>Takes over the lease.</summary>
    public OperatorPiece(SourceCache.Lease lease, Partition partition, int piece)
    {
        _lease = lease;
        try
        {
            if (lease.Source.Shape != partition.Shape)
                throw new ClusterException("its operator of that name has another size; give every node the same --operators");
            (long first, long count) = partition.Columns(piece);
            _columns = lease.Source.Read(partition.LongAxis, first, count);
        }
        catch
        {
            lease.Dispose();
            throw;
        }
    }

    public void Use(Action<MatrixData> work)
    {
        lock (_gate)
            work(_columns ?? throw new OperationCanceledException());
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _columns?.Dispose();
            _columns = null;
            _lease.Dispose();
        }
    }
}
