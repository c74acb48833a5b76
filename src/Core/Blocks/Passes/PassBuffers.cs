using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Blocks;

/// <summary>One thread's buffers and tiles, kept from round to round so that repeated work allocates nothing.</summary>
internal sealed class PassBuffers
{
    [ThreadStatic]
    private static PassBuffers? _spare;

    private readonly List<ScratchBuffer> _buffers = [];
    private readonly DenseTiles _dense;
    private readonly SparseTiles _sparse = new();
    private readonly OperatorTiles _operator;
    private readonly PaperTiles _paper;

    private PassBuffers()
    {
        Partial = NewBuffer();
        Image = NewBuffer();
        Vectors = NewBuffer();
        Scaling = NewBuffer();
        Indices = NewBuffer();
        Rests = NewBuffer();
        _dense = new(NewBuffer);
        _operator = new(NewBuffer(), NewBuffer());
        _paper = new(NewBuffer);
    }

    public ScratchBuffer Partial { get; }

    /// <summary>For what A multiplies, or A* gives.</summary>
    public ScratchBuffer Image { get; }

    public ScratchBuffer Vectors { get; }

    public ScratchBuffer Scaling { get; }

    public ScratchBuffer Indices { get; }

    public ScratchBuffer Rests { get; }

    /// <summary>The thread's own, or new ones if those are in use, as when a user's operator calls Plumb.</summary>
    public static PassBuffers Rent(CancellationToken cancellation)
    {
        PassBuffers buffers = _spare ?? new();
        _spare = null;
        buffers._operator.Cancellation = cancellation;
        return buffers;
    }

    /// <summary>Buffers larger than that are freed.</summary>
    public void Return(long keptBytes)
    {
        _dense.Unload();
        _sparse.Unload();
        _operator.Unload();
        foreach (ScratchBuffer buffer in _buffers)
            buffer.Trim(keptBytes);
        PackingBuffers.Trim(keptBytes);
        _spare = this;
    }

    public ColumnTiles TilesFor(MatrixData matrix) => matrix switch
    {
        DenseData => _dense,
        SparseData { Compressed: Axis.Columns } => _sparse,
        PaperData => _paper,
        OperatorData => _operator,
        _ => throw new ArgumentException("A block's matrix must come from IMatrixSource.Read.", nameof(matrix)),
    };

    private ScratchBuffer NewBuffer()
    {
        _buffers.Add(new());
        return _buffers[^1];
    }
}
