using System.Numerics;

namespace Plumb.Core.Tests;

/// <summary>LAPACK's least squares, with the weights and the ridge in the matrix and its columns at norm 1.</summary>
internal sealed class LapackFit
{
    private readonly HardJob _job;
    private readonly double[] _roots;
    private readonly ExactMatrix _b;

    public LapackFit(HardJob job)
    {
        _job = job;
        _roots = [.. job.RealWeights.Select(Math.Sqrt)];
        _b = job.Exactly(job.Vectors);

        var a = job.A.Exact;
        int rows = a.Rows + (job.Spec.Ridge > 0 ? a.Columns : 0);
        double Entry(int i, int j)
        {
            if (i < a.Rows)
                return a[i, j].Round() * _roots[i];
            return i - a.Rows == j ? Math.Sqrt(job.Spec.Ridge) : 0;
        }

        double[][] columns = [.. Enumerable.Range(0, a.Columns).Select(j => Column(rows, i => Entry(i, j)))];
        double[] norms = [.. columns.Select(column => Math.Max(double.Epsilon, column.Aggregate(0.0, double.Hypot)))];
        double[] equilibrated = [.. columns.SelectMany((column, j) => column.Select(entry => entry / norms[j]))];
        double[] right = Column(rows, i => i < a.Rows ? _b[i, 0].Round() * _roots[i] : 0);
        (double[] x, int rank) = Lapack.LeastSquares(rows, a.Columns, equilibrated, right);
        X = [.. x.Select((entry, j) => norms[j] == double.Epsilon ? 0 : entry / norms[j])];
        Rank = rank / job.A.Components;
    }

    public double[] X { get; }

    public int Rank { get; }

    /// <summary>The root of what least squares minimises, evaluated exactly.</summary>
    public double Misfit(double[] x)
    {
        var residual = _b - (_job.A.Exact * ExactMatrix.Of(x.Length, 1, (j, _) => x[j]));
        Dyadic squares = default;
        double[] weights = _job.RealWeights;
        for (int i = 0; i < residual.Rows; i++)
            squares += residual[i, 0] * residual[i, 0] * weights[i];
        return Math.Sqrt(x.Aggregate(squares, (sum, entry) => sum + ((Dyadic)entry * entry * _job.Spec.Ridge)).Round());
    }

    /// <summary>‖|A|·|x| + |b|‖, weighted. Rounding x, A or b moves the misfit by up to ε times this.</summary>
    public double Terms(double[] x)
    {
        double Row(int i) => x.Select((entry, j) => Math.Abs(_job.A.Exact[i, j].Round() * entry)).Sum();
        return _roots.Select((root, i) => root * (Row(i) + Math.Abs(_b[i, 0].Round()))).Aggregate(0.0, double.Hypot);
    }

    public double[] Reals(Complex[,] x) =>
        [.. x.Cast<Complex>().SelectMany(entry => new[] { entry.Real, entry.Imaginary }.Take(_job.A.Components))];

    private static double[] Column(int rows, Func<int, double> entry) => [.. Enumerable.Range(0, rows).Select(entry)];
}
