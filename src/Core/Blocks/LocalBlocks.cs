using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Blocks;

/// <summary>
/// Runs rounds on threads, one round at a time: on the whole matrix in one process, or on one block in a worker.
/// The columns are cut into parts by the size of the work alone and merged in order, so the bits do not depend on the thread count.
/// </summary>
internal sealed class LocalBlocks : IColumnBlocks
{
    private const int MaxParts = 256;

    private readonly List<(MatrixData Data, long Offset)> _pieces = [];
    private readonly MatrixShape _shape;
    private readonly int _threads;
    private readonly Action<int> _runPart;
    private Round _round = new();
    private LongArray<double> _total;
    private Action<double>? _progress;
    private CancellationToken _cancellation;
    private int _parts;
    private volatile int _merged;
    private volatile bool _failed;

    public LocalBlocks(Block block, int threads)
    {
        (Block, _shape, _threads, _runPart) = (block, block.Matrix.Shape, threads, RunPart);
        AddPieces(block.Matrix, 0);
    }

    /// <summary>The long vectors may be exchanged between rounds, but not the matrix.</summary>
    public Block Block { get; set; }

    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation)
    {
        (_round, _total, _progress, _cancellation) = (round, total.Slice(0, round.PartialLength), progress, cancellation);
        (_parts, _merged, _failed) = (CountParts(round), 0, false);
        Team.For(_parts, _threads, _runPart);
    }

    private void AddPieces(MatrixData data, long offset)
    {
        if (data is not JoinedData joined)
        {
            _pieces.Add((data, offset));
            return;
        }

        foreach (MatrixData piece in joined.Segments)
        {
            AddPieces(piece, offset);
            offset += piece.Columns;
        }
    }

    /// <summary>Each part costs a partial result to clear and merge, so there are only as many as the work pays for.</summary>
    private int CountParts(Round round)
    {
        double perEntry = round.Kind switch
        {
            RoundKind.Gram when _shape.Kind != MatrixKind.Dense => (double)_shape.Entries / Math.Max(1, _shape.Columns),
            RoundKind.Gram or RoundKind.Leverage => 1 + (_shape.Rows / 16.0),
            RoundKind.Sketch when !round.Sketch.IsDense => _shape.Kind == MatrixKind.Dense ? 2 : 16,
            RoundKind.Sketch or RoundKind.Product => round.Limbs * round.Layout.Vectors / (round.Layout.Width == 1 ? 1.0 : 4),
            _ => 1,
        };
        double entries = _shape.Kind == MatrixKind.Operator ? 64.0 * _shape.Columns : _shape.Entries + _shape.Columns;
        double ratio = entries * perEntry / (round.PartialLength + 8192);
        double parts = Math.Min(Math.Max(Math.Sqrt(ratio) / 2, ratio / 256), Math.Min(MaxParts, _shape.Columns / 16));
        return 1 << BitOperations.Log2((uint)Math.Max(1, parts));
    }

    private void RunPart(int part)
    {
        Workspace workspace = Workspace.Rent();
        try
        {
            LongArray<double> partial = part == 0 ? _total : workspace.Partial.Take<double>(_total.Length);
            partial.Clear();
            Compute(Boundary(part), Boundary(part + 1), partial, workspace);
            for (SpinWait wait = default; _merged != part; wait.SpinOnce(sleep1Threshold: 2000))
            {
                if (_failed)
                    return;
            }

            if (part > 0)
                _round.Merge(_total, partial);
            _progress?.Invoke((part + 1.0) / _parts);
            _merged = part + 1;
        }
        catch
        {
            _failed = true;
            throw;
        }
        finally
        {
            workspace.Return();
        }
    }

    private long Boundary(int part) => part == _parts ? _shape.Columns : (_shape.Columns * part / _parts) & -VectorGroup.Padding;

    private void Compute(long start, long end, LongArray<double> partial, Workspace workspace)
    {
        _cancellation.ThrowIfCancellationRequested();
        foreach ((MatrixData data, long offset) in _pieces)
        {
            long from = Math.Max(start, offset) - offset, to = Math.Min(end - offset, data.Columns);

            // An operator cannot be cut, so it goes whole to the part where it starts.
            if (data is OperatorData)
                to = from == 0 && to > 0 ? data.Columns : 0;
            if (from < to)
                new Pass(_round, Block, data, offset, from, to - from, partial, workspace, _cancellation).Run();
        }
    }
}
