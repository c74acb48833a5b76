using System.Diagnostics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// One round on a run of blocks, a piece at a time, so that nothing needs a block in memory whole.
/// Pieces are merged in order and blocks up the fixed tree, wherever they are kept.
/// </summary>
internal sealed class RoundTask : IDisposable
{
    // Slices travel while other pieces are computed, but only so many.
    private const long TravellingBytes = 8 << 20;
    private const int MaxTravelling = 8;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(250);

    private readonly RunRound _order;
    private readonly Round _round;
    private readonly NodeMatrix _matrix;
    private readonly NodeJob _job;
    private readonly CancellationTokenSource _ended;
    private readonly Queue<PendingReply> _stores = new();
    private readonly int _firstPiece;
    private readonly int _endPiece;
    private readonly int _travelling;
    private int _nextOrdered;
    private long _lastReport = Stopwatch.GetTimestamp();

    private RoundTask(RunRound order, Payload operand, NodeMatrix matrix, NodeJob job)
    {
        (_order, _matrix, _job) = (order, matrix, job);
        _round = new() { Kind = order.Kind, Operand = operand.Doubles, Broadcast = order.Broadcast is { } id ? job.GetBroadcast(id, matrix) : null };
        order.Arguments.CopyTo(_round.Arguments, 0);
        _ended = CancellationTokenSource.CreateLinkedTokenSource(matrix.Ended, job.Ended);
        _nextOrdered = _firstPiece = order.Blocks.First * Partition.PiecesPerBlock;
        _endPiece = _firstPiece + (order.Blocks.Count * Partition.PiecesPerBlock);
        long sliceBytes = (Partition.Columns(0).Count + 1) * (job.Binding.Output?.Count ?? job.Binding.Vectors?.Count ?? 1) * sizeof(double);
        _travelling = (int)Math.Clamp(TravellingBytes / sliceBytes, 1, MaxTravelling);
    }

    private Partition Partition => _matrix.Partition;

    /// <summary>The blocks' partial result. By then their slices of the output are in place.</summary>
    public static Payload Run(RunRound order, Payload operand, NodeMatrix matrix, NodeJob job)
    {
        using UseCount.Visit visit = matrix.Enter();
        using RoundTask task = new(order, operand, matrix, job);
        using TreeFold fold = new((left, right) => task._round.Merge(left.Doubles, right.Doubles));
        foreach (int block in order.Blocks.Blocks())
            fold.Add(new(block, 1), task.RunBlock(block));
        task.AwaitStores(0);
        return fold.Take(order.Blocks);
    }

    public void Dispose()
    {
        _ended.Dispose();
        foreach (PendingReply store in _stores)
            store.Dispose();
    }

    private static DenseView? View(Payload? slice) => slice is null ? null : PieceCodec.Decode(slice).ToDense();

    private Payload RunBlock(int block)
    {
        long bytes = _round.PartialLength * sizeof(double);
        int first = block * Partition.PiecesPerBlock;
        using Payload total = new(bytes), partial = new(Partition.PiecesPerBlock > 1 ? bytes : 0);
        RunPiece(first, total.Doubles);
        for (int piece = first + 1; piece < first + Partition.PiecesPerBlock; piece++)
        {
            RunPiece(piece, partial.Doubles);
            _round.Merge(total.Doubles, partial.Doubles);
        }

        return total.Share();
    }

    private void RunPiece(int piece, LongArray<double> partial)
    {
        _ended.Token.ThrowIfCancellationRequested();
        JobBinding binding = _job.Binding;
        for (; _nextOrdered < _endPiece && _nextOrdered <= piece + _travelling; _nextOrdered++)
        {
            _job.Order(binding.Vectors, _nextOrdered);
            _job.Order(binding.Scaling, _nextOrdered);
        }

        (long first, long count) = Partition.Columns(piece);
        OutputBinding? shape = _round.WritesOutput ? binding.Output : null;
        using Payload? vectors = _job.Open(binding.Vectors, piece, Partition), scaling = _job.Open(binding.Scaling, piece, Partition);
        using Payload? slice = shape is null ? null : new(count * shape.Count * (int)shape.Field * sizeof(double));
        DenseView? output = shape is null ? null : DenseView.ColumnMajor(slice!.Doubles, shape.Field, shape.Count, count);
        _matrix.Use(piece, columns => new LocalBlocks(new Block(columns, first, View(vectors), View(scaling), output), _job.Threads)
            .Run(_round, partial, fraction => Report(piece + fraction), _ended.Token));
        if (output is { } view && _job.Store(piece, first, slice!, view) is { } store)
            _stores.Enqueue(store);
        AwaitStores(_travelling);
        Report(piece + 1);
    }

    private void AwaitStores(int left)
    {
        while (_stores.Count > left)
        {
            using PendingReply store = _stores.Dequeue();
            store.WaitForSuccess(_ended.Token);
        }
    }

    private void Report(double position)
    {
        long last = Volatile.Read(ref _lastReport);
        if (Stopwatch.GetElapsedTime(last) >= ProgressInterval && Interlocked.CompareExchange(ref _lastReport, Stopwatch.GetTimestamp(), last) == last)
            _job.Report(_order.Task, (position - _firstPiece) / (_endPiece - _firstPiece));
    }
}
