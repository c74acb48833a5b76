using System.Runtime.CompilerServices;

namespace Plumb.Blocks;

/// <summary>Measures the rows from the entries themselves, where a sketch might lose the small ones.</summary>
internal static class RowSizePass
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(RowSizeRound round, in Pass pass)
    {
        ReadOnlySpan<double> rowMultipliers = round.Operand.Span();
        Span<RowSize> sizes = RowSizeRound.Sizes(pass.Partial);
        ColumnEntries column = new(pass);
        for (long j = pass.Start; j < pass.End; j++)
        {
            column.Load(j);
            if (column.Scaling == 0)
                continue;
            double unit = round.Weighting switch
            {
                ColumnWeighting.Job => 1 / column.JobMultiplier,
                ColumnWeighting.Balanced => column.Norm(rowMultipliers),
                ColumnWeighting.Centred => column.GeometricMean(rowMultipliers),
                _ => 1,
            };

            for (int p = 0; p < column.Count; p++)
            {
                double size = Math.Abs(column.Value(p)) * rowMultipliers[column.Row(p)] / unit;
                if (size > 0)
                    sizes[column.Row(p)].Add(new(size, size * size, Logarithm(size), Count: 1));
            }
        }

        // Only the one weighting has a use for what costs the most.
        double Logarithm(double size) => round.Weighting == ColumnWeighting.Centred ? Math.Log2(size) : 0;
    }
}
