using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// The lower triangle Z*, packed as the left operand of the micro-kernel. It is cut into bands of up to three slivers.
/// A band is stored only as far as its diagonal, and each sliver in it is multiplied only as far as its own.
/// </summary>
internal readonly unsafe struct PackedTriangle
{
    private readonly double* _values;
    private readonly int _order;
    private readonly int _sliver;
    private readonly int _height;

    public PackedTriangle(double* z, long stride, int order, double* room)
    {
        _values = room;
        (_order, _sliver, _height) = (order, BlockSizes.Sliver, BlockSizes.TileSlivers * BlockSizes.Sliver);
        for (int band = 0; band < Bands; band++)
        {
            int top = band * _height, depth = Depth(band);
            double* packed = Start(band);
            Packing.Real(new(z + (top * stride), stride, 1), depth - top, depth, packed);
            ClearAboveDiagonal(packed, top, depth);
        }
    }

    public int Bands => (_order + _height - 1) / _height;

    /// <summary>Doubles that a triangle of this order needs.</summary>
    public static long Room(int order)
    {
        long height = BlockSizes.TileSlivers * BlockSizes.Sliver, bands = (order + height - 1) / height;
        return height * height * bands * (bands + 1) / 2;
    }

    /// <summary>The end of the longest run of bands from <paramref name="first"/> that stays in the second cache.</summary>
    public int EndOfRun(int first)
    {
        int end = first + 1;
        while (end < Bands && Start(end + 1) - Start(first) <= BlockSizes.Area)
            end++;
        return end;
    }

    /// <summary>Writes one band of Z*·B for a packed sliver B. The result is packed as a left operand, whose slivers are <paramref name="step"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(int band, double* right, double* target, nint step)
    {
        // The slivers go from the bottom up, as the micro-kernel wants the longest first.
        int top = band * _height, depth = Depth(band), rows = depth - top, last = rows > 2 * _sliver ? 2 : rows > _sliver ? 1 : 0;
        MicroTile tile;
        tile.Left = Start(band) + (last * _sliver * depth);
        tile.LeftStep = -_sliver * depth;
        tile.Right = right;
        tile.RightLineStep = 1;
        tile.RightDepthStep = _sliver;
        tile.FirstDepth = depth;
        tile.SecondDepth = last > 0 ? top + (last * _sliver) : 0;
        tile.ThirdDepth = last > 1 ? top + _sliver : 0;
        tile.Alpha = 1;
        tile.Target = target + (((band * BlockSizes.TileSlivers) + last) * step);
        tile.SliverStep = -step;
        tile.ColumnStep = _sliver;
        tile.Overwrite = true;
        MicroKernel.Run(tile);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Depth(int band) => Math.Min(_order, (band + 1) * _height);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Start(int band) => _values + ((long)_height * _height / 2 * band * (band + 1));

    private void ClearAboveDiagonal(double* packed, int top, int depth)
    {
        for (int first = top; first < depth; first += _sliver, packed += _sliver * depth)
        {
            for (int p = first + 1; p < Math.Min(depth, first + _sliver); p++)
                new Span<double>(packed + (p * _sliver), p - first).Clear();
        }
    }
}
