using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Looks at every value. The fast passes only notice that something is not finite; this says where.</summary>
internal static class InspectPass
{
    public static void Run(InspectRound round, in Pass pass)
    {
        Inspection result = new(pass.Partial);
        long first = pass.Global(pass.Start);
        DenseView? scaling = pass.Block.Scaling is null ? null : pass.Slice(pass.Block.Scaling, pass.Start, pass.Count);
        bool isWeights = pass.Scaling.Mode == ScalingMode.Weights;
        if (round.ReadsMatrix)
        {
            MatrixInspector inspector = new(result);
            StoredEntries.TryVisit(pass, ref inspector);
        }

        if (round.ReadsVectors)
        {
            VectorInspector inspector = new(result, isWeights ? scaling : null, first);
            StoredEntries.Visit(pass.Slice(pass.Block.Vectors, pass.Start, pass.Count), first, ref inspector);
        }

        if (scaling is { } values)
        {
            ScalingInspector inspector = new(result, isWeights);
            StoredEntries.Visit(values, first, ref inspector);
        }
    }

    private readonly struct MatrixInspector(Inspection result) : IEntryVisitor
    {
        public void Visit(long row, long column, int component, double value)
        {
            if (!double.IsFinite(value))
                result.Report(Inspection.Input.Matrix, new(row, column, value));
        }
    }

    /// <summary>An entry of weight 0 says nothing about the size of its vector.</summary>
    private readonly struct VectorInspector(Inspection result, DenseView? weights, long firstColumn) : IEntryVisitor
    {
        public void Visit(long row, long column, int component, double value)
        {
            if (!double.IsFinite(value))
                result.Report(Inspection.Input.Vectors, new(row, column, value));
            else if (weights is not { } w || w[0, column - firstColumn].Real > 0)
                result.Largest((int)row) = Math.Max(result.Largest((int)row), Math.Abs(value));
        }
    }

    private readonly struct ScalingInspector(Inspection result, bool isWeights) : IEntryVisitor
    {
        public void Visit(long row, long column, int component, double value)
        {
            if (!double.IsFinite(value) || (isWeights && value < 0))
            {
                result.Report(Inspection.Input.Scaling, new(row, column, value));
            }
            else if (value != 0)
            {
                result.LargestScaling = Math.Max(result.LargestScaling, Math.Abs(value));
                result.LargestInverseScaling = Math.Max(result.LargestInverseScaling, 1 / Math.Abs(value));
            }
        }
    }
}
