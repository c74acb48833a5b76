using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Blocks;

/// <summary>
/// Runs rounds on threads, one round at a time: on the whole matrix in one process, or on one piece in a worker.
/// The strips' partial results are merged in order, whichever thread finishes first.
/// </summary>
internal sealed class LocalBlocks : IColumnBlocks
{
    /// <summary>A thread's turn to merge is seldom far off, and a sleep takes a millisecond.</summary>
    private const int SpinsBeforeSleep = 2000;

    private readonly List<Segment> _segments = [];
    private readonly MatrixShape _shape;
    private readonly int _threads;
    private readonly Action<int> _runStrips;

    /// <summary>Of the draft in the output.</summary>
    private LongArray<sbyte> _rests;

    // The round under way is kept in fields, since a closure would allocate.
    private Request _request;
    private int _started;
    private volatile int _merged;
    private volatile bool _failed;

    public LocalBlocks(Block block, int threads)
    {
        Block = block;
        _shape = block.Matrix.Shape;
        _threads = threads;
        _runStrips = RunStrips;

        long offset = 0;
        foreach (MatrixData segment in block.Matrix.ColumnSegments())
        {
            _segments.Add(new(segment, offset));
            offset += segment.Columns;
        }
    }

    /// <summary>The long vectors may be exchanged between rounds, but not the matrix.</summary>
    public Block Block { get; set; }

    /// <summary>Whether the output can hold a draft between rounds, as it is not where the vectors are.</summary>
    public bool HasRoomForDraft => Block.Output is { } output && Block.Vectors?.Values.Overlaps(output.Values) != true;

    /// <summary>Up to this size, a thread keeps each of its buffers for its next round.</summary>
    public long KeptBufferBytes { get; init; } = ScratchBuffer.KeptBytes;

    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation)
    {
        _request = new(round, Strips.For(round, _shape), total.Slice(0, round.PartialLength), progress, cancellation);
        if (round is ProductRound product && product.Has(ProductTerms.Draft))
            MakeRoomForRests(_shape.Columns * product.Layout.Vectors);
        _started = 0;
        _merged = 0;
        _failed = false;
        Team.For(Math.Min(_request.Strips.Count, _threads), _threads, _runStrips);
    }

    private static void Answer(Round round, in Pass pass)
    {
        switch (round)
        {
            case ProductRound product:
                ProductPass.Run(product, pass);
                break;
            case SketchRound sketch:
                SketchPass.Run(sketch, pass);
                break;
            case TriangleRound gram:
                GramPass.Run(gram, pass);
                break;
            case InspectRound inspect:
                InspectPass.Run(inspect, pass);
                break;
            case FingerprintRound fingerprint:
                FingerprintPass.Run(fingerprint, pass);
                break;
            case RemainderRound remainder:
                RemainderPass.Run(remainder, pass);
                break;
            case RowSizeRound sizes:
                RowSizePass.Run(sizes, pass);
                break;
            case BigGramRound bigGram:
                BigGramPass.Run(bigGram, pass);
                break;
            case BigProductRound bigProduct:
                new BigProductPass(bigProduct, pass).Run();
                break;
            default:
                throw new ArgumentException($"No pass answers a {round.GetType().Name}.", nameof(round));
        }
    }

    private void MakeRoomForRests(long count)
    {
        if (_rests.Length < count)
            _rests = Storage.Allocate(count).As<sbyte>();
    }

    /// <summary>One thread's share of a round. Its large buffers last for as long, and no longer.</summary>
    private void RunStrips(int member)
    {
        PassBuffers buffers = PassBuffers.Rent(_request.Cancellation);
        try
        {
            while (!_failed)
            {
                int strip = Interlocked.Increment(ref _started) - 1;
                if (strip >= _request.Strips.Count)
                    return;
                RunStrip(strip, buffers);
            }
        }
        catch
        {
            _failed = true;
            throw;
        }
        finally
        {
            buffers.Return(KeptBufferBytes);
        }
    }

    private void RunStrip(int strip, PassBuffers buffers)
    {
        LongArray<double> total = _request.Total;
        LongArray<double> partial = strip == 0 ? total : buffers.Partial.Take<double>(total.Length);
        partial.Clear();
        Compute(_request.Strips.Start(strip), _request.Strips.Start(strip + 1), partial, buffers);
        if (!AwaitTurn(strip))
            return;
        if (strip > 0)
            _request.Round.Merge(total, partial);
        _request.Progress?.Invoke((strip + 1.0) / _request.Strips.Count);
        _merged = strip + 1;
    }

    /// <summary>Waits until the strips before this one are merged. False if one has failed.</summary>
    private bool AwaitTurn(int strip)
    {
        SpinWait wait = default;
        while (_merged != strip)
        {
            if (_failed)
                return false;
            wait.SpinOnce(SpinsBeforeSleep);
        }

        return true;
    }

    private void Compute(long start, long end, LongArray<double> partial, PassBuffers buffers)
    {
        _request.Cancellation.ThrowIfCancellationRequested();
        foreach (Segment segment in _segments)
        {
            long from = Math.Max(start - segment.Offset, 0);
            long to = Math.Min(end - segment.Offset, segment.Data.Columns);

            // An operator cannot be cut, so it goes whole to the strip where it starts.
            bool isWhole = segment.Data is OperatorData;
            if (from >= to || (isWhole && from > 0))
                continue;

            Pass pass = new()
            {
                Block = Block,
                Segment = segment,
                Start = from,
                End = isWhole ? segment.Data.Columns : to,
                Scaling = _request.Round.Scaling,
                Partial = partial,
                Buffers = buffers,
                Rests = _rests,
                Cancellation = _request.Cancellation,
            };
            Answer(_request.Round, pass);
        }
    }

    private readonly record struct Request(
        Round Round,
        Strips Strips,
        LongArray<double> Total,
        Action<double>? Progress,
        CancellationToken Cancellation);
}
