using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Adds the product of every two entries of a column, with its weight, to A·A*. No product is rounded.
/// </summary>
internal static class BigGramPass
{
    public static void Run(BigGramRound round, in Pass pass)
    {
        ReadOnlySpan<double> rowPowers = round.Operand.Span();
        double[] rowMultipliers = [.. rowPowers.ToArray().Select(power => Math.ScaleB(1, (int)power))];
        ColumnEntries column = new(pass);
        ColumnDigits left = new();

        // A weight has no exact root, so it goes whole to one side.
        bool isWeighted = round.Weighting == ColumnWeighting.Job && pass.Scaling.Mode == ScalingMode.Weights;
        ColumnDigits right = isWeighted ? new() : left;

        long sinceCarry = 0;
        for (long j = pass.Start; j < pass.End; j++)
        {
            column.Load(j);
            if (column.Scaling == 0)
                continue;
            if (round.Weighting == ColumnWeighting.Job)
                left.Load(column, column.Scaling, pass.Scaling.Exponent, rowPowers);
            else
                left.Load(column, 1, column.BalancingPower(rowMultipliers), rowPowers);
            if (isWeighted)
                right.Load(column, 1, 0, rowPowers);

            AddPairs(round, column, left, right, pass.Partial);
            if (++sinceCarry % DigitWindow.ShortProductsPerCarry == 0)
                DigitWindow.CarryAll(pass.Partial.Cast<long>(), round.WindowLength);
        }

        DigitWindow.CarryAll(pass.Partial.Cast<long>(), round.WindowLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPairs(
        BigGramRound round, ColumnEntries column, ColumnDigits left, ColumnDigits right, LongArray<double> result)
    {
        int length = round.WindowLength;
        ReadOnlySpan<int> rows = column.RealRows;
        for (int p = 0; p < rows.Length; p++)
        {
            Span<long> windows = round.Row(result, rows[p]);
            ReadOnlySpan<double> y = left.RoomOf(p);
            int top = BigGramRound.Top - left.Exponent(p);
            for (int q = 0; q < rows.Length; q++)
            {
                if (rows[q] > rows[p])
                    continue;
                int slot = top - right.Exponent(q);
                if (slot < length)
                    DigitWindow.AddShortProduct(windows.Slice(rows[q] * length, length)[slot..], right.RoomOf(q), y);
            }
        }
    }
}
