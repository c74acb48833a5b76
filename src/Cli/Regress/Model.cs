using Plumb.Cli.Backends;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Cli.Regress;

/// <summary>
/// A regression as a least-squares job; it keeps nothing of the table. Data so large or small that their squares would
/// leave the range of a double are brought back by powers of two, which changes no digit: X by one, and y by another.
/// </summary>
internal sealed class Model : IDisposable
{
    private const int SafeExponent = 200;

    private readonly ModelSpec _spec;
    private readonly MatrixData _design;
    private readonly LongArray<double> _target;
    private readonly LongArray<double>? _weights;

    public Model(Table table, ModelSpec spec, int threads, CancellationToken cancellation)
    {
        ModelFrame frame = new(table, spec);
        ModelTerms terms = new(frame, spec);
        DesignMatrix design = new(frame, terms, threads, cancellation);
        (_spec, _target, _weights) = (spec, frame.Target, frame.Weights);
        (TableName, TargetName, Terms, Warnings) = (table.Name, frame.TargetName, terms.Names, terms.Warnings);
        (Observations, Dropped) = (frame.Observations, table.Rows - frame.Rows);

        int exponent = Centre(design.LargestEntries);
        DesignExponent = spec.Ridge == 0 || double.IsNormal(Math.ScaleB(spec.Ridge, -2 * exponent)) ? exponent : 0;
        TargetExponent = Centre([Largest(_target)]);
        for (long i = 0; TargetExponent != 0 && i < _target.Length; i++)
            _target[i] = Math.ScaleB(_target[i], -TargetExponent);
        TotalSumOfSquares = SumOfSquares.Total(_target, _weights, aboutMean: spec.Intercept);
        _design = design.Build(Math.ScaleB(1, -DesignExponent));
    }

    public string TableName { get; }

    public string TargetName { get; }

    public IReadOnlyList<string> Terms { get; }

    public IReadOnlyList<string> Warnings { get; }

    public bool HasIntercept => _spec.Intercept;

    public bool HasRidge => _spec.Ridge > 0;

    public long Observations { get; }

    public long Dropped { get; }

    /// <summary>The job's matrix is X·2^−DesignExponent.</summary>
    public int DesignExponent { get; }

    /// <summary>The job's right-hand side is y·2^−TargetExponent.</summary>
    public int TargetExponent { get; }

    /// <summary>Of the job's right-hand side.</summary>
    public double TotalSumOfSquares { get; }

    public JobRequest Request(FactorOptions options, bool wantResidual, string? factorPath)
    {
        JobSpec spec = new(JobCommand.Lstsq)
        {
            Options = options,
            LongAxis = Axis.Rows,
            Ridge = Math.ScaleB(_spec.Ridge, -2 * DesignExponent),
            UnpenalisedTerms = HasIntercept && HasRidge ? 1 : 0,
            WantResidual = wantResidual,
            WantStatistics = true,
        };
        Dictionary<Role, JobInput> inputs = new() { [Role.Matrix] = new(TableName, _design), [Role.Vectors] = Vector(_target) };
        if (_weights is { } weights)
            inputs[Role.Weights] = Vector(weights);
        if (factorPath is not null)
            inputs[Role.Factor] = new(factorPath);
        return new(spec, inputs);
    }

    /// <summary>The job's residual in the table's units.</summary>
    public DenseData Unscale(IMatrixSource residual)
    {
        using MatrixData data = residual.Read(Axis.Columns, 0, 1);
        DenseView unscaled = DenseView.Allocate(Field.Real, data.Rows, 1);
        data.ToDense().CopyTo(unscaled);
        for (long i = 0; TargetExponent != 0 && i < unscaled.Rows; i++)
            unscaled.Values[i] = Math.ScaleB(unscaled.Values[i], TargetExponent);
        return new(unscaled) { IsFlat = true };
    }

    public void Dispose() => _design.Dispose();

    /// <summary>Zero for ordinary magnitudes; otherwise the exponent halfway between the extremes.</summary>
    private static int Centre(double[] magnitudes)
    {
        int low = int.MaxValue, high = int.MinValue;
        foreach (double magnitude in magnitudes)
        {
            if (magnitude > 0)
                (low, high) = (Math.Min(low, Math.ILogB(magnitude)), Math.Max(high, Math.ILogB(magnitude)));
        }

        return low < -SafeExponent || high > SafeExponent ? Math.Clamp((low + high) / 2, Math.Max(high, 0) - 1022, 1022) : 0;
    }

    private static double Largest(LongArray<double> values)
    {
        double largest = 0;
        for (long i = 0; i < values.Length; i++)
            largest = Math.Max(largest, Math.Abs(values[i]));
        return largest;
    }

    private JobInput Vector(LongArray<double> values) => new(TableName, new DenseData(DenseView.ColumnMajor(values, Field.Real, values.Length, 1)) { IsFlat = true });
}
