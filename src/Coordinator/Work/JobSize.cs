using Plumb.Data;
using Plumb.Problem;

namespace Plumb.Coordinator.Work;

/// <summary>Tells small jobs from long ones. That only decides where a job waits, so a rough count will do.</summary>
internal static class JobSize
{
    // A few seconds of one core.
    private const double SmallOperations = 3e10;

    // For each entry of A: the sketch, or all the passes of one vector.
    private const double OperationsPerEntry = 40;

    // An operator stores no entries, and even an empty column takes some work.
    private const double LeastEntriesPerColumn = 8;

    // The QR of the sketch and the inversion take about this many times m³.
    private const double ShortSideMultiplier = 5;

    public static bool IsSmall(JobPlan plan, bool hasFactor) => Operations(plan, hasFactor) <= SmallOperations;

    private static double Operations(JobPlan plan, bool hasFactor)
    {
        double m = plan.M;
        double stored = plan.Matrix.Kind == MatrixKind.Operator ? 0 : plan.Matrix.Entries;
        double entries = Math.Max(stored, LeastEntriesPerColumn * plan.N);
        bool mustFactor = !hasFactor || !plan.IsBare;

        int vectors = plan.Result?.Count ?? 0;
        double perEntry = OperationsPerEntry * vectors;

        // Both the Gram matrix and the leverages multiply each column by an m×m matrix.
        if (mustFactor || plan.Spec.Command == JobCommand.Leverage)
            perEntry += m + OperationsPerEntry;

        double shortSide = mustFactor ? ShortSideMultiplier * m * m * m : 0;
        return (entries * perEntry) + shortSide;
    }
}
