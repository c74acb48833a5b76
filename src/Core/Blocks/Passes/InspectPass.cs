using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Looks at every value. The fast passes only notice that something is not finite; this one says where.</summary>
internal static class InspectPass
{
    public static void Run(in Pass pass)
    {
        Inspection result = new(pass.Partial);
        long first = pass.Global(pass.Start);
        DenseView? scaling = pass.Block.Scaling?.SliceColumns(pass.Offset + pass.Start, pass.Count);
        DenseView? weights = pass.Round.Scaling.Mode == ScalingMode.Weights ? scaling : null;
        if (pass.Round.Has(RoundParts.Adjoint))
        {
            Inspector matrix = new(result, Inspection.Input.Matrix, null, first);
            StoredEntries.TryVisit(pass, ref matrix);
        }

        if (pass.Round.Has(RoundParts.Vectors))
        {
            Inspector vectors = new(result, Inspection.Input.Vectors, weights, first);
            StoredEntries.Visit(pass.Block.Vectors!.Value.SliceColumns(pass.Offset + pass.Start, pass.Count), first, ref vectors);
        }

        if (scaling is { } values)
        {
            Inspector factors = new(result, Inspection.Input.Scaling, weights, first);
            StoredEntries.Visit(values, first, ref factors);
        }
    }

    private readonly struct Inspector(Inspection result, Inspection.Input input, DenseView? weights, long firstColumn) : IEntryVisitor
    {
        public void Visit(long row, long column, int part, double value)
        {
            if (!double.IsFinite(value) || (value < 0 && input == Inspection.Input.Scaling && weights is not null))
                result.Report(input, row, column, value);
            else if (input == Inspection.Input.Scaling)
                result.LargestScaling = Math.Max(result.LargestScaling, Math.Abs(value));
            else if (input == Inspection.Input.Vectors && (weights is not { } w || w[0, column - firstColumn].Real > 0))
                result.Largest((int)row) = Math.Max(result.Largest((int)row), Math.Abs(value));
        }
    }
}
