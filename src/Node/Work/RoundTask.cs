using System.Collections.Concurrent;
using System.Diagnostics;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// One round on a run of blocks, a few pieces at a time, so that nothing needs a block in memory whole.
/// Pieces are merged in order and blocks up the fixed tree, wherever they are kept.
/// </summary>
internal sealed class RoundTask : IDisposable
{
    // Slices travel while other pieces are computed, but only so many.
    private const long TravellingBytes = 8 << 20;
    private const int MaxTravelling = 8;

    // One piece keeps only a few threads busy, so a large machine takes several at once.
    private const int ThreadsPerPiece = 4;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(250);

    private readonly RunRound _order;
    private readonly Round _round;
    private readonly NodeMatrix _matrix;
    private readonly NodeJob _job;
    private readonly CancellationTokenSource _ended;
    private readonly ConcurrentQueue<PendingReply> _stores = new();
    private readonly Payload?[] _partials;
    private readonly int _firstPiece;
    private readonly int _endPiece;
    private readonly int _travelling;
    private Payload? _blockTotal;
    private int _nextOrdered;
    private long _lastReport = Stopwatch.GetTimestamp();

    private RoundTask(RunRound order, Payload operand, NodeMatrix matrix, NodeJob job)
    {
        (_order, _matrix, _job) = (order, matrix, job);
        _round = order.Round.ToRound();
        _round.Scaling = order.Scaling;
        _round.Operand = operand.Doubles;
        _round.Broadcast = order.Broadcast is { } id ? job.GetBroadcast(id, matrix) : null;
        _ended = CancellationTokenSource.CreateLinkedTokenSource(matrix.Ended, job.Ended);
        _nextOrdered = _firstPiece = order.Blocks.First * Partition.PiecesPerBlock;
        _endPiece = _firstPiece + (order.Blocks.Count * Partition.PiecesPerBlock);
        long sliceBytes = (Partition.Columns(0).Count + 1) * (job.Binding.Output?.Count ?? job.Binding.Vectors?.Count ?? 1) * sizeof(double);
        _travelling = (int)Math.Clamp(TravellingBytes / sliceBytes, 1, MaxTravelling);
        long affordable = job.Options.MemoryBytes / 4 / (Partition.WorkingBytes() + (2 * sliceBytes));
        _partials = new Payload?[Math.Max(1, Math.Min(job.Options.Threads / ThreadsPerPiece, affordable))];
    }

    private Partition Partition => _matrix.Partition;

    /// <summary>The blocks' partial result. By then their slices of the output are in place.</summary>
    public static Payload Run(RunRound order, Payload operand, NodeMatrix matrix, NodeJob job)
    {
        using UseCount.Visit visit = matrix.Enter();
        using RoundTask task = new(order, operand, matrix, job);
        return task.RunPieces();
    }

    public void Dispose()
    {
        _ended.Dispose();
        foreach (IDisposable? held in _stores.Concat<IDisposable?>(_partials).Append(_blockTotal))
            held?.Dispose();
    }

    private static DenseView? View(Payload? slice) => slice is null ? null : PieceCodec.Decode(slice).ToDense();

    private Payload RunPieces()
    {
        using TreeFold fold = new((left, right) => _round.Merge(left.Doubles, right.Doubles));
        for (int start = _firstPiece; start < _endPiece; start += _partials.Length)
        {
            int first = start, count = Math.Min(_partials.Length, _endPiece - start);
            OrderSlices(first + count + _travelling);
            Team.For(count, count, slot => RunPiece(first + slot, (_partials[slot] ??= new(_round.PartialLength * sizeof(double))).Doubles, reports: count == 1));
            for (int slot = 0; slot < count; slot++)
                Fold(first + slot, ref _partials[slot], fold);
            AwaitStores(_travelling);
            Report(first + count);
        }

        AwaitStores(0);
        return fold.Take(_order.Blocks);
    }

    /// <summary>A block's first partial result becomes its total. The buffers of the others are used again.</summary>
    private void Fold(int piece, ref Payload? partial, TreeFold fold)
    {
        if (_blockTotal is null)
            (_blockTotal, partial) = (partial, null);
        else
            _round.Merge(_blockTotal.Doubles, partial!.Doubles);
        if ((piece + 1) % Partition.PiecesPerBlock != 0)
            return;
        (Payload total, _blockTotal) = (_blockTotal!, null);
        fold.Add(new(piece / Partition.PiecesPerBlock, 1), total);
    }

    private void OrderSlices(int endPiece)
    {
        for (; _nextOrdered < Math.Min(endPiece, _endPiece); _nextOrdered++)
        {
            _job.Order(_job.Binding.Vectors, _nextOrdered);
            _job.Order(_job.Binding.Scaling, _nextOrdered);
        }
    }

    private void RunPiece(int piece, LongArray<double> partial, bool reports)
    {
        _ended.Token.ThrowIfCancellationRequested();
        JobBinding binding = _job.Binding;
        (long first, long count) = Partition.Columns(piece);
        OutputBinding? shape = _round.WritesOutput ? binding.Output : null;
        using Payload? vectors = _job.Open(binding.Vectors, piece, Partition), scaling = _job.Open(binding.Scaling, piece, Partition);
        using Payload? slice = shape is null ? null : new(count * shape.Count * (int)shape.Field * sizeof(double));
        slice?.Doubles.Clear();
        DenseView? output = shape is null ? null : DenseView.ColumnMajor(slice!.Doubles, shape.Field, shape.Count, count);
        _matrix.Use(piece, columns => new LocalBlocks(new Block(columns, first, View(vectors), View(scaling), output), _job.Options.Threads)
            .Run(_round, partial, reports ? fraction => Report(piece + fraction) : null, _ended.Token));
        if (output is { } view && _job.Store(piece, first, slice!, view) is { } store)
            _stores.Enqueue(store);
    }

    private void AwaitStores(int left)
    {
        while (_stores.Count > left && _stores.TryDequeue(out PendingReply? store))
        {
            using (store)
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
