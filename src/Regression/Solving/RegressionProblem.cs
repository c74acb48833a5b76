using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Regression;

/// <summary>
/// A regression as a least-squares job: the β that minimises Σ wᵢ·(y − Xβ)ᵢ², plus any ridge.
/// It keeps nothing of the table, whose memory is free again while the job runs.
/// </summary>
internal sealed class RegressionProblem : IDisposable
{
    private readonly Dictionary<Role, MatrixData> _inputs = [];

    public RegressionProblem(Table table, RegressionOptions options, CancellationToken cancellation)
    {
        ModelFrame frame = new(table, options);
        ModelTerms terms = new(frame, options);
        DesignMatrix design = new(frame, terms, options.Solver.ThreadCount, cancellation);

        TableName = table.Name;
        TargetName = frame.Columns.Target.Name;
        Terms = terms.Names;
        Warnings = terms.Warnings;
        HasIntercept = options.Intercept;
        Observations = frame.Observations;
        DroppedRows = table.Rows - frame.Rows;

        Rescaling = Rescaling.Choose(design.LargestEntries, frame.Target, options.Ridge);
        Rescaling.ScaleTarget(frame.Target);
        TotalSumOfSquares = options.Intercept
            ? SumOfSquares.AboutMean(frame.Target, frame.Weights)
            : SumOfSquares.AboutZero(frame.Target, frame.Weights);

        Spec = new(JobCommand.Lstsq)
        {
            Options = options.Solver,
            LongAxis = Axis.Rows,
            Ridge = Rescaling.ScaleRidge(options.Ridge),
            UnpenalisedTerms = options.Intercept && options.Ridge > 0 ? 1 : 0,
            WantStatistics = true,
        };
        _inputs[Role.Matrix] = design.Build(Rescaling.DesignMultiplier);
        _inputs[Role.Vectors] = Vector(frame.Target);
        if (frame.Weights is { } weights)
            _inputs[Role.Weights] = Vector(weights);
    }

    public JobSpec Spec { get; }

    /// <summary>X, y and any weights, rescaled.</summary>
    public IReadOnlyDictionary<Role, MatrixData> Inputs => _inputs;

    public Rescaling Rescaling { get; }

    /// <summary>Of the rescaled y.</summary>
    public double TotalSumOfSquares { get; }

    public string TableName { get; }

    public string TargetName { get; }

    public IReadOnlyList<string> Terms { get; }

    public IReadOnlyList<string> Warnings { get; }

    public bool HasIntercept { get; }

    public long Observations { get; }

    public long DroppedRows { get; }

    /// <summary>The job's residual in the table's units.</summary>
    public DenseData Restore(IMatrixSource residual)
    {
        using MatrixData data = residual.Read(Axis.Columns, 0, 1);
        DenseView restored = DenseView.Allocate(Field.Real, data.Rows, 1);
        data.ToDense().CopyTo(restored);
        Rescaling.RestoreResiduals(restored.Values);
        return new(restored) { IsFlat = true };
    }

    public void Dispose() => _inputs[Role.Matrix].Dispose();

    private static DenseData Vector(LongArray<double> values) =>
        new(DenseView.ColumnMajor(values, Field.Real, values.Length, 1)) { IsFlat = true };
}
