using Plumb.Data;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>Columns of an operator, made in place.</summary>
/// <remarks>Any number of work threads may use it at once; <c>_users</c> keeps it from being freed meanwhile.</remarks>
internal sealed class OperatorPiece : IPiece
{
    private readonly UseCount _users = new();
    private readonly SourceCache.Lease _lease;
    private readonly MatrixData _columns;

    /// <summary>Takes over the lease.</summary>
    public OperatorPiece(SourceCache.Lease lease, Partition partition, int piece)
    {
        _lease = lease;
        try
        {
            if (lease.Source.Shape != partition.Shape)
            {
                throw new ClusterException(
                    "its operator of that name has another size; give every node the same --operators");
            }

            (long first, long count) = partition.Columns(piece);
            _columns = lease.Source.Read(partition.LongAxis, first, count);
        }
        catch
        {
            lease.Dispose();
            throw;
        }
    }

    public bool IsResident => true;

    public void Use(Action<MatrixData> work)
    {
        using UseCount.Visit visit = _users.Enter();
        work(_columns);
    }

    /// <summary>Waits for the work that still uses it.</summary>
    public void Dispose()
    {
        _users.CloseAsync().Wait();
        _columns.Dispose();
        _lease.Dispose();
    }
}
