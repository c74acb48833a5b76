using Plumb.Blocks;
using Plumb.Kernels;
using Sum = Plumb.Kernels.TripleSum<Plumb.Kernels.Lanes64>;

namespace Plumb.Method;

/// <summary>
/// Reads what the blocks answered to a product round. To them a complex vector is two real ones, and a complex row of
/// A is two real rows; this puts the four real products together again.
/// </summary>
internal readonly struct ProductTotals(ProductRound round, LongArray<double> total, int components)
{
    private readonly GroupLayout _layout = round.Layout;

    /// <summary>‖r‖, weighted.</summary>
    public double ResidualNorm(int vector) => Norm(vector, firstSlot: 0);

    /// <summary>‖A*·h‖.</summary>
    public double ImageNorm(int vector) => Norm(vector, firstSlot: ResidualStep.NormSlots(_layout.Width));

    /// <summary>One real row of A·r.</summary>
    public Sum Forward(int row, int vector)
    {
        if (components == 1)
            return Load(row, vector, sign: 1);

        // (p + iq)(x + iy) = (px − qy) + i(qx + py), where p and q are a pair of real rows.
        Sum withReal = Load(row, 2 * vector, sign: 1);
        Sum withImaginary = Load(row ^ 1, (2 * vector) + 1, sign: row % 2 == 0 ? -1 : 1);
        return Sum.Add(withReal, withImaginary);
    }

    /// <summary>A whole vector of A·r, which must be real and of one limb.</summary>
    public void CopyForward(int vector, MatrixView<double> target)
    {
        LongArray<double> column = target.Values.Slice(vector * target.Stride);
        StridedCopy.Run(total.Slice(_layout.Offset(0, vector)), _layout.Width, column, 1, target.Rows, 1);
    }

    private Sum Load(int row, int realVector, double sign)
    {
        long at = _layout.Offset(row, realVector);
        long limb = _layout.LimbLength;
        return new()
        {
            High = new(sign * total[at]),
            Middle = new(round.Limbs > 1 ? sign * total[at + limb] : 0),
            Low = new(round.Limbs > 2 ? sign * total[at + (2 * limb)] : 0),
        };
    }

    private double Norm(int vector, int firstSlot)
    {
        int width = _layout.Width;
        double squares = 0;
        for (int v = vector * components; v < (vector + 1) * components; v++)
        {
            LongArray<double> slots = _layout.Norms(round.NormsIn(total), v / width).Slice(firstSlot);
            for (int slot = v % width; slot < ResidualStep.NormSlots(width); slot += width)
                squares += slots[slot];
        }

        return Math.Sqrt(squares);
    }
}
