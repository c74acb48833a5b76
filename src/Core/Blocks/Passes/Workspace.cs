using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Blocks;

/// <summary>One thread's buffers and tiles, kept from round to round so that repeated work allocates nothing.</summary>
internal sealed class Workspace
{
    [ThreadStatic]
    private static Workspace? _spare;

    private readonly List<ScratchBuffer> _buffers = [];
    private readonly DenseTiles _dense;
    private readonly SparseTiles _sparse = new();
    private readonly OperatorTiles _operator;
    private readonly PaperTiles _paper;

    private Workspace()
    {
        (Partial, Image, Vectors, Scaling, Entries) = (NewBuffer(), NewBuffer(), NewBuffer(), NewBuffer(), NewBuffer());
        _dense = new(NewBuffer(), NewBuffer());
        _operator = new(NewBuffer(), NewBuffer());
        _paper = new(NewBuffer);
    }

    public ScratchBuffer Partial { get; }

    public ScratchBuffer Image { get; }

    public ScratchBuffer Vectors { get; }

    public ScratchBuffer Scaling { get; }

    public ScratchBuffer Entries { get; }

    /// <summary>The thread's own, or a new one if that is in use, as when a user's operator itself calls Plumb.</summary>
    public static Workspace Rent()
    {
        Workspace workspace = _spare ?? new();
        _spare = null;
        return workspace;
    }

    public void Return()
    {
        _dense.Unload();
        _sparse.Unload();
        _operator.Unload();
        foreach (ScratchBuffer buffer in _buffers)
            buffer.Trim();
        _spare = this;
    }

    public ColumnTiles TilesFor(MatrixData piece) => piece switch
    {
        DenseData => _dense,
        SparseData { Compressed: Axis.Columns } => _sparse,
        PaperData => _paper,
        OperatorData => _operator,
        _ => throw new ArgumentException("A block's matrix must come from IMatrixSource.Read.", nameof(piece)),
    };

    private ScratchBuffer NewBuffer()
    {
        _buffers.Add(new());
        return _buffers[^1];
    }
}
