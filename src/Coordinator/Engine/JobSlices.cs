using System.Collections.Concurrent;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// A job's long operands and long output, a piece's slice at a time. Nodes ask for a large job's slices and wait to
/// hear that its output is stored, which bounds what is on its way. A small job's go unasked and unconfirmed.
/// </summary>
/// <remarks>
/// Work threads read and write. The dispatcher takes the slices to send under its lock, and the threads that read the
/// links post to <c>_posted</c>, which the job's thread empties.
/// </remarks>
internal sealed class JobSlices(
    Partition partition,
    JobPlan plan,
    IReadOnlyDictionary<Role, DataOrigin> operands,
    OutputTarget? output) : IDisposable
{
    // Of all the long operands and the output together.
    private const long SmallBytes = 1 << 20;

    private readonly List<(Role Role, int Piece, Payload Slice)> _prepared = [];
    private readonly HashSet<(long Node, int Block)> _sent = [];
    private readonly ConcurrentQueue<Delivery> _posted = new();

    public bool IsSmall { get; } = Capacity.ColumnBytes(plan) <= SmallBytes / Math.Max(1, partition.N());

    /// <summary>Reads a small job's slices, ahead of its first round.</summary>
    public void Prepare()
    {
        if (!IsSmall)
            return;
        foreach (OperandPlan? operand in (ReadOnlySpan<OperandPlan?>)[plan.LongVectors, plan.LongScaling])
        {
            if (operand is null || operands[operand.Role] is not DataOrigin.Streamed)
                continue;
            for (int piece = 0; piece < partition.Blocks * partition.PiecesPerBlock; piece++)
                _prepared.Add((operand.Role, piece, Read(new(operand.Role, piece))));
        }
    }

    /// <summary>Sends the prepared slices of these blocks that the node has not had yet.</summary>
    public void Send(NodeSession node, long job, JobBinding binding, BlockRun blocks)
    {
        if (_prepared.Count == 0)
            return;
        int[] unsent = [.. blocks.Blocks().Where(block => _sent.Add((node.Id, block)))];
        foreach ((Role role, int piece, Payload slice) in _prepared)
        {
            if (unsent.Contains(piece / partition.PiecesPerBlock))
                node.Data.TellWithNext(job, new PutSlice(binding, role, piece), slice.Share());
        }
    }

    public Payload Read(FetchPiece fetch)
    {
        if (plan.Find(fetch.Role) is not { IsLong: true } operand)
            throw CannotAnswer(fetch);
        if (operands[fetch.Role] is not DataOrigin.Streamed from)
            throw CannotAnswer(fetch);
        return PieceCodec.Encode(from.Source, operand.Axis, partition.Columns(fetch.Piece), asDense: true);
    }

    public void Write(Delivery delivery)
    {
        if (delivery is not { Message: StoreOutput store, Payload: { } slice })
            throw CannotAnswer(delivery.Message);
        if (output is not OutputTarget.Streamed target || plan.LongOutput is not { } shape)
            throw CannotAnswer(store);
        (long first, long count) = partition.Columns(store.Piece);
        target.Write(first, DenseView.ColumnMajor(slice.Doubles, shape.Field, shape.Count, count));
    }

    /// <summary>Takes over a slice of the output that came unconfirmed, and so before its task's reply.</summary>
    public void Post(Delivery delivery) => _posted.Enqueue(delivery);

    /// <summary>A failure is reported as it would be by a node that had waited.</summary>
    public void WritePosted()
    {
        while (_posted.TryDequeue(out Delivery? delivery))
        {
            try
            {
                Write(delivery);
            }
            catch (Exception error)
            {
                throw Fault.From(error).ToException("the coordinator");
            }
            finally
            {
                delivery.Dispose();
            }
        }
    }

    public void Dispose()
    {
        _prepared.ForEach(prepared => prepared.Slice.Dispose());
        while (_posted.TryDequeue(out Delivery? delivery))
            delivery.Dispose();
    }

    private static ClusterException CannotAnswer(IMessage request) => new($"the job cannot answer {request}");
}
