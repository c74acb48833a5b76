using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>Which way to factor, by a model of the cost in seconds on one core. Only the ratios matter.</summary>
/// <param name="IsIterative">Skip X and Y.</param>
/// <param name="SquaringLimit">
/// The largest ε·κ² at which X may come from A·A* itself. That halves the work on dense blocks and spares sparse ones nearly all of it.
/// Refinement removes the error at the price of more passes, so it pays only for a few vectors and a long short side.
/// </param>
/// <param name="SketchSize">The first l to try.</param>
internal readonly record struct Strategy(bool IsIterative, double SquaringLimit, int SketchSize)
{
    private const double DenseFlop = 1e-11;
    private const double DenseEntryPass = 4e-10;
    private const double SparseEntryPass = 1.5e-9;
    private const double SparseEntryInPanel = 1.4e-10;
    private const double SquaringErrorLimit = 2e-3;
    private const int SquaringPasses = 5;

    /// <summary>The digits that refinement asks of the iterations in all.</summary>
    private const int Digits = 22;

    public static Strategy Direct(JobPlan plan) => new(false, 0, DefaultSize(plan));

    public static Strategy Choose(JobPlan plan)
    {
        FactorOptions options = plan.Spec.Options;
        if (NeedsY(plan))
            return Direct(plan);
        int vectors = plan.Find(Role.Vectors)?.Count ?? 0;
        bool isDense = plan.Matrix.Kind == MatrixKind.Dense, isOneOff = vectors > 0 && options.Refinements is null;
        double m = plan.M, entries = plan.Matrix.Entries;

        // A larger sketch costs a larger QR and saves iterations, which on a long dense matrix is the better trade.
        int size = isDense && options is { Sketch: SketchKind.Sparse, SketchSize: null } && plan.N >= 64 * m ? Math.Min(8 * plan.M, SketchMatrix.MaxSize) : DefaultSize(plan);
        double pass = entries * (isDense ? DenseEntryPass : SparseEntryPass), inversion = 2 * m * m * m * DenseFlop;
        (double gram, double square) = plan.Matrix.Kind switch
        {
            MatrixKind.Dense => (2 * entries * m * DenseFlop, entries * m * DenseFlop),
            MatrixKind.Sparse => (entries * m * SparseEntryInPanel, entries * entries / plan.N * SparseEntryPass),
            MatrixKind.Generated => (entries * m * SparseEntryInPanel, double.PositiveInfinity),
            _ => (m * pass, double.PositiveInfinity),
        };
        square += SquaringPasses * 2 * vectors * pass;
        double iterations = Digits * Math.Log(10) / Math.Log(Math.Sqrt((size + 1) / m));
        double iterative = (iterations * vectors * (pass + (m * m * DenseEntryPass))) + (2 * (size - DefaultSize(plan)) * m * m * DenseFlop);
        if (options.Method == SolveMethod.Iterative || (options.Method == SolveMethod.Auto && isOneOff && iterative < inversion + Math.Min(gram, square)))
            return new(true, 0, size);
        return new(false, isOneOff && square < gram ? SquaringErrorLimit : 0, DefaultSize(plan));
    }

    public static bool NeedsY(JobPlan plan) => plan.Spec.Command == JobCommand.Leverage || plan.Spec.WantStatistics;

    private static int DefaultSize(JobPlan plan) => plan.Spec.Options.SketchSize ?? (plan.Spec.Options.Sketch == SketchKind.Sparse ? (2 * plan.M) + 16 : plan.M + 4);
}
