using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// The lower triangle Z*, packed as the left operand of the micro-kernel. It is cut into bands of rows, each one
/// micro-tile high. A band is stored only as far as its diagonal, and each micro-panel in it is multiplied only as far
/// as its own.
/// </summary>
internal readonly unsafe struct PackedTriangle
{
    private readonly double* _values;
    private readonly int _order;
    private readonly int _microPanel;
    private readonly int _bandRows;

    /// <summary>Packs the upper triangle of a real Z into <see cref="Room"/> doubles.</summary>
    public PackedTriangle(double* z, long stride, int order, double* room)
    {
        _values = room;
        _order = order;
        _microPanel = BlockSizes.MicroPanel;
        _bandRows = BlockSizes.MicroPanelsPerTile * BlockSizes.MicroPanel;
        for (int band = 0; band < Bands; band++)
        {
            int top = band * _bandRows;
            int depth = Depth(band);
            double* packed = Start(band);
            Operand columnsOfZ = new(z + (top * stride), lineStep: stride, depthStep: 1);
            Packing.Real(columnsOfZ, lines: depth - top, depth, packed);
            ClearAboveDiagonal(packed, top, depth);
        }
    }

    public int Bands => (_order + _bandRows - 1) / _bandRows;

    /// <summary>Doubles that a triangle of this order needs. Band k is k + 1 squares long.</summary>
    public static long Room(int order)
    {
        long bandRows = BlockSizes.MicroPanelsPerTile * BlockSizes.MicroPanel;
        long bands = (order + bandRows - 1) / bandRows;
        return bandRows * bandRows * bands * (bands + 1) / 2;
    }

    /// <summary>The end of the longest run of bands from the given one that stays in the second-level cache.</summary>
    public int EndOfRun(int first)
    {
        int end = first + 1;
        while (end < Bands && Start(end + 1) - Start(first) <= BlockSizes.Area)
            end++;
        return end;
    }

    /// <summary>
    /// Writes one band of Z*·B for a micro-panel B. The result is packed as a left operand, whose micro-panels
    /// are <paramref name="step"/> apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(int band, in Operand right, double* target, nint step)
    {
        int top = band * _bandRows;
        int depth = Depth(band);
        int rows = depth - top;

        // The band's micro-panels go from its last upwards, as the micro-kernel wants the longest first.
        int last = rows > 2 * _microPanel ? 2
            : rows > _microPanel ? 1
            : 0;
        MicroTile tile;
        tile.Left = Start(band) + (last * _microPanel * depth);
        tile.LeftStep = -_microPanel * depth;
        tile.Right = right.Start;
        tile.RightLineStep = (nint)right.LineStep;
        tile.RightDepthStep = (nint)right.DepthStep;
        tile.FirstDepth = depth;
        tile.SecondDepth = last > 0 ? top + (last * _microPanel) : 0;
        tile.ThirdDepth = last > 1 ? top + _microPanel : 0;
        tile.Alpha = 1;
        tile.Target = target + (((band * BlockSizes.MicroPanelsPerTile) + last) * step);
        tile.SquareStep = -step;
        tile.ColumnStep = _microPanel;
        tile.Overwrite = true;
        tile.HasPairs = false;
        MicroKernel.Run(tile);
    }

    /// <summary>The columns that a band has, which is also where its rows end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Depth(int band) => Math.Min(_order, (band + 1) * _bandRows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Start(int band) => _values + ((long)_bandRows * _bandRows / 2 * band * (band + 1));

    /// <summary>Packing took in some of Z's lower triangle. This clears as much as the micro-kernel reads.</summary>
    private void ClearAboveDiagonal(double* packed, int top, int depth)
    {
        for (int first = top; first < depth; first += _microPanel, packed += _microPanel * depth)
        {
            for (int p = first + 1; p < Math.Min(depth, first + _microPanel); p++)
                new Span<double>(packed + (p * _microPanel), p - first).Clear();
        }
    }
}
