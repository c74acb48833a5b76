using System.Collections.Concurrent;
using System.Diagnostics;
using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// One round on a run of blocks, a batch of pieces at a time, so that nothing needs a block in memory whole.
/// Pieces are merged in order and blocks up the fixed tree, wherever they are kept.
/// </summary>
/// <remarks>
/// One work thread owns it, and does all the merging. The threads of a batch each have their own slot of
/// <c>_partials</c>, and share only <c>_stores</c> and <c>_lastReport</c>, which are safe for that.
/// </remarks>
internal sealed class RoundTask : IDisposable
{
    // What threads keep between rounds is outside the node's account, and a node has many threads.
    private const long KeptBufferBytes = 2 << 20;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(250);

    private readonly RunRound _order;
    private readonly Round _round;
    private readonly NodeMatrix _matrix;
    private readonly NodeJob _job;
    private readonly CancellationTokenSource _ended;
    private readonly int _firstPiece;
    private readonly int _endPiece;
    private readonly RoundMemory _memory;
    private readonly int _travellingSlices;

    // The slices of the output whose arrival the coordinator has yet to confirm.
    private readonly ConcurrentQueue<PendingReply> _stores = new();

    // A slot for each piece of a batch.
    private readonly Payload?[] _partials;
    private Payload? _blockTotal;
    private int _nextToPrefetch;
    private long _lastReport = Stopwatch.GetTimestamp();

    private RoundTask(RunRound order, Payload operand, NodeMatrix matrix, NodeJob job, SharedRound? shared)
    {
        _order = order;
        _matrix = matrix;
        _job = job;
        _round = order.Round.ToRound();
        _round.Scaling = order.Scaling;
        _round.Operand = operand.Doubles;
        _round.Broadcast = order.Broadcast is { } plan ? new Broadcast(shared!.GetBroadcast(plan)) : null;
        _ended = CancellationTokenSource.CreateLinkedTokenSource(matrix.Ended, job.Ended);

        _firstPiece = order.Blocks.First * Partition.PiecesPerBlock;
        _endPiece = _firstPiece + (order.Blocks.Count * Partition.PiecesPerBlock);
        _nextToPrefetch = _firstPiece;

        _memory = new(Partition, _round, Binding.ColumnBytes(), job.Options.Threads, job.Options.MemoryBytes);
        _travellingSlices = _memory.TravellingSlices;
        _partials = new Payload?[_memory.BatchSize];
    }

    private Partition Partition => _matrix.Partition;

    private JobBinding Binding => _job.Binding;

    /// <summary>The blocks' partial. By then their slices of the output are in place.</summary>
    public static Payload Run(RunRound order, Payload operand, NodeMatrix matrix, NodeJob job, SharedRound? shared)
    {
        using UseCount.Visit visit = matrix.Enter();
        using RoundTask task = new(order, operand, matrix, job, shared);

        // Making room for the rest may be what sends pieces to the disk.
        long atHand = task._memory.OfPiecesAtHand(order.Blocks);
        using IDisposable room = job.ReserveWork(task._memory.OfTask(order.Blocks) - atHand);
        using IDisposable? roomForPieces = matrix.IsResident(order.Blocks) ? null : job.ReserveWork(atHand);
        return task.RunPieces();
    }

    public void Dispose()
    {
        _ended.Dispose();
        foreach (PendingReply store in _stores)
            store.Dispose();
        foreach (Payload? partial in _partials)
            partial?.Dispose();
        _blockTotal?.Dispose();
    }

    private static DenseView? View(Payload? slice) => slice is null ? null : PieceCodec.Decode(slice).ToDense();

    private Payload RunPieces()
    {
        using TreeFold fold = new((left, right) => _round.Merge(left.Doubles, right.Doubles));
        for (int first = _firstPiece; first < _endPiece; first += _partials.Length)
        {
            int count = Math.Min(_partials.Length, _endPiece - first);
            PrefetchSlices(endPiece: first + count + _travellingSlices);
            RunBatch(first, count);
            for (int slot = 0; slot < count; slot++)
            {
                AddToBlockTotal(slot);
                FoldIfLastOfBlock(first + slot, fold);
            }

            AwaitStores(mayRemain: _travellingSlices);
            Report(first + count);
        }

        AwaitStores(mayRemain: 0);
        return fold.Take(_order.Blocks);
    }

    private void PrefetchSlices(int endPiece)
    {
        while (_nextToPrefetch < Math.Min(endPiece, _endPiece))
        {
            _job.Prefetch(Binding.Vectors, _nextToPrefetch);
            _job.Prefetch(Binding.Scaling, _nextToPrefetch);
            _nextToPrefetch++;
        }
    }

    private void RunBatch(int first, int count) => Team.For(count, count, slot =>
    {
        int piece = first + slot;
        _partials[slot] ??= new(_round.PartialLength * sizeof(double));

        // Pieces that run side by side have no one position to report.
        Action<double>? progress = count == 1 ? fraction => Report(piece + fraction) : null;
        RunPiece(piece, _partials[slot]!.Doubles, progress);
    });

    private void RunPiece(int piece, LongArray<double> partial, Action<double>? progress)
    {
        _ended.Token.ThrowIfCancellationRequested();
        (long first, long count) = Partition.Columns(piece);
        using Payload? vectors = _job.Open(Binding.Vectors, piece, Partition);
        using Payload? scaling = _job.Open(Binding.Scaling, piece, Partition);
        if (!_round.WritesOutput || Binding.Output is not { } shape)
        {
            Compute(output: null);
            return;
        }

        using Payload slice = new(count * shape.Count * (int)shape.Field * sizeof(double));
        slice.Doubles.Clear();
        var view = DenseView.ColumnMajor(slice.Doubles, shape.Field, shape.Count, count);
        Compute(view);
        if (_job.Store(piece, first, slice, view) is { } store)
            _stores.Enqueue(store);

        void Compute(DenseView? output) => _matrix.Use(piece, columns =>
        {
            Block block = new(columns, first, View(vectors), View(scaling), output);
            LocalBlocks blocks = new(block, _job.Options.Threads) { KeptBufferBytes = KeptBufferBytes };
            blocks.Run(_round, partial, progress, _ended.Token);
        });
    }

    /// <summary>A block's first partial becomes its total. The buffers of the others are used again.</summary>
    private void AddToBlockTotal(int slot)
    {
        Payload partial = _partials[slot]!;
        if (_blockTotal is null)
        {
            _blockTotal = partial;
            _partials[slot] = null;
        }
        else
        {
            _round.Merge(_blockTotal.Doubles, partial.Doubles);
        }
    }

    private void FoldIfLastOfBlock(int piece, TreeFold fold)
    {
        if ((piece + 1) % Partition.PiecesPerBlock != 0)
            return;
        Payload total = _blockTotal!;
        _blockTotal = null;
        int block = piece / Partition.PiecesPerBlock;
        fold.Add(new(block, 1), total);
    }

    private void AwaitStores(int mayRemain)
    {
        while (_stores.Count > mayRemain && _stores.TryDequeue(out PendingReply? store))
        {
            using (store)
                store.WaitForSuccess(_ended.Token);
        }
    }

    /// <param name="position">The number of the piece at work, plus the fraction of it that is done.</param>
    private void Report(double position)
    {
        long last = Volatile.Read(ref _lastReport);
        if (Stopwatch.GetElapsedTime(last) < ProgressInterval)
            return;
        bool isFirstToNotice = Interlocked.CompareExchange(ref _lastReport, Stopwatch.GetTimestamp(), last) == last;
        if (isFirstToNotice)
            _job.Report(_order.Task, (position - _firstPiece) / (_endPiece - _firstPiece));
    }
}
