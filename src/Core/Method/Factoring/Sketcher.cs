using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Step 1: S = A·G, with its rows equilibrated by powers of two so that units decide nothing.</summary>
internal static class Sketcher
{
    /// <summary>Within this range of row norms, h and the low half of a double-double stay clear of overflow and underflow.</summary>
    private const double LargestRow = 1e250;
    private const int RowsAtOnce = 32;

    /// <summary>Returns S* as real columns, with the root of the ridge on a diagonal beneath it, and fills in the exponents of E.</summary>
    public static MatrixView<double> Run(Rounds rounds, ShortSide side, SketchMatrix g, int[] exponents)
    {
        GroupLayout layout = new(rounds.RealRows, g.Size, g.IsDense && rounds.Plan.Matrix.Kind != MatrixKind.Operator ? 32 : 1);
        using Storage storage = Storage.Allocate(layout.LimbLength * sizeof(double));
        LongArray<double> s = storage.As<double>();
        rounds.Run(new Round { Kind = RoundKind.Sketch, Sketch = g, Layout = layout, Limbs = 1, PartialLength = layout.LimbLength }, s);

        int m = rounds.Plan.M, parts = rounds.Parts;
        MatrixView<double> adjoint = MatrixView.Allocate<double>((g.Size + (side.HasRidge ? m : 0)) * parts, m);
        double[] norms = new double[m];
        Team.For((m + RowsAtOnce - 1) / RowsAtOnce, rounds.Threads, chunk =>
        {
            int first = chunk * RowsAtOnce, end = Math.Min(m, first + RowsAtOnce);
            for (int i = first; i < end; i++)
            {
                for (int part = 0; part < parts; part++)
                    CopyRow(s.Slice((((long)i * parts) + part) * layout.Width), layout, adjoint.Values.Slice((i * adjoint.Stride) + part), parts, (1 - (2 * part)) / Math.Sqrt(g.Variance));
                if (side.HasRidge)
                    adjoint[(g.Size + i) * parts, i] = Math.Sqrt(side.Ridge[i].High);
                norms[i] = Norms.Two(adjoint.Column(i));
                exponents[i] = norms[i] > 0 && double.IsFinite(norms[i]) && !side.IsLeftOut(i) ? -Math.ILogB(norms[i] * Math.Sqrt(2)) : 0;
                LongArray<double> column = adjoint.Values.Slice(i * adjoint.Stride);
                StridedCopy.Run(column, 1, column, 1, adjoint.Rows, side.IsLeftOut(i) ? 0 : Math.ScaleB(1, exponents[i]));
            }
        });
        CheckRange(rounds, norms);
        return adjoint;
    }

    private static void CopyRow(LongArray<double> row, GroupLayout layout, LongArray<double> target, int step, double factor)
    {
        if (layout.Width == 1)
            StridedCopy.Run(row, layout.GroupLength, target, step, layout.Vectors, factor);
        for (int c = 0; layout.Width > 1 && c < layout.Vectors; c += layout.Width)
            StridedCopy.Run(row.Slice(layout.Start(c)), 1, target.Slice((long)c * step), step, Math.Min(layout.Width, layout.Vectors - c), factor);
    }

    private static void CheckRange(Rounds rounds, double[] norms)
    {
        int bad = Array.FindIndex(norms, norm => norm is not (0 or (>= 1 / LargestRow and <= LargestRow)));
        if (bad < 0)
            return;
        rounds.Inspect(RoundParts.Adjoint);
        string line = $"{(rounds.Plan.LongAxis == Axis.Columns ? "row" : "column")} {bad + 1}";
        throw new InvalidInputException(
            Role.Matrix,
            double.IsNaN(norms[bad]) && rounds.Plan.Matrix.Kind == MatrixKind.Operator
                ? $"{line}: the operator gave a value that is not finite"
                : $"{line} is too {(norms[bad] < 1 ? "small" : "large")}: its norm must be 0 or from 1e-250 to 1e250; change its units");
    }
}
