using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>One thread's share of a round: Count columns of one piece from Start on, which is column Offset + Start of the block.</summary>
internal readonly record struct Pass(
    Round Round, Block Block, MatrixData Piece, long Offset, long Start, long Count, LongArray<double> Partial, Workspace Workspace, CancellationToken Cancellation)
{
    public long End => Start + Count;

    /// <summary>The index in all of A of a column of the piece.</summary>
    public long Global(long column) => Block.FirstColumn + Offset + column;

    public void Run()
    {
        switch (Round.Kind)
        {
            case RoundKind.Product:
                ProductPass.Run(this);
                break;
            case RoundKind.Sketch:
                SketchPass.Run(this);
                break;
            case RoundKind.Gram or RoundKind.Leverage:
                GramPass.Run(this);
                break;
            case RoundKind.Inspect:
                InspectPass.Run(this);
                break;
            default:
                FingerprintPass.Run(this);
                break;
        }
    }

    /// <summary>The scaling of some columns, once for each of so many vectors.</summary>
    public VectorGroup LoadScaling(long column, int count, int width)
    {
        VectorGroup panel = Workspace.Scaling.TakeGroup(count, 1, width);
        panel.Clear(count);
        DenseView scaling = Block.Scaling!.Value;
        for (int v = 0; v < width; v++)
            StridedCopy.Run(scaling.Values.Slice(scaling.Offset(0, Offset + column)), scaling.ColumnStride, panel.Values.Slice(v), width, count, Math.ScaleB(1, Round.Scaling.Exponent));
        return panel;
    }

    /// <summary>What multiplies each column in the matrix that is factored: its scale, the root of its weight, or 1.</summary>
    public LongArray<double> ColumnFactors(long column, int count)
    {
        ScalingMode mode = Round.Scaling.Mode;
        LongArray<double> factors = (mode == ScalingMode.None ? Workspace.Scaling.Take<double>(count) : LoadScaling(column, count, 1).Values).Slice(0, count);
        if (mode == ScalingMode.None)
            factors.Span().Fill(1);
        for (int j = 0; mode == ScalingMode.Weights && j < count; j++)
            factors[j] = Math.Sqrt(factors[j]);
        return factors;
    }
}
