using System.Diagnostics;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Operators;

namespace Plumb.Cli.Bench;

/// <summary>
/// One row of the paper's tables: the largest δ and ε over random unit vectors, on the test matrix as an operator.
/// </summary>
internal sealed class PaperExperiment(PaperRow row, FactorOptions options, CancellationToken cancellation)
{
    /// <summary>As in the paper.</summary>
    private const int Vectors = 100;

    /// <summary>So many are projected at once; all of the longest would take gigabytes.</summary>
    private const int Batch = 25;

    /// <summary>The best of these counts, since the first may include compiling.</summary>
    private const int TimedRuns = 2;

    private const int MatrixSeed = 1;
    private const int VectorSeed = 2;

    private readonly PaperMatrix _matrix = new(row.M, row.N, row.Kappa, row.IsDense, MatrixSeed);

    private delegate void Projector(LongArray<double> vectors, LongArray<double> result);

    private PaperData Operator => new(_matrix, 0, row.N);

    public Figures Randomized(FactorOptions method) => Measure(() =>
    {
        Factorization factorization = LinearMap.Of(Operator).Factor(method, null, cancellation);
        return (vectors, result) =>
            factorization.Project<double>(vectors.Span(), result.Span(), cancellationToken: cancellation);
    });

    public Figures NormalEquations() =>
        Measure(() => new NormalEquations(new BareProducts(Operator, options, cancellation)).Project);

    /// <summary>‖x − y‖, which overwrites x.</summary>
    private static double Distance(Span<double> x, ReadOnlySpan<double> y)
    {
        for (int i = 0; i < x.Length; i++)
            x[i] -= y[i];
        return Norms.Two(x);
    }

    private static void Draw(Span<double> vector, int index) =>
        PositionalRandom.Stream(VectorSeed, index).Fill(vector, 0, 1, gaussian: true);

    private Figures Measure(Func<Projector> factor)
    {
        long start = Stopwatch.GetTimestamp();
        Projector project = factor();
        double factorSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        using Storage first = Storage.Allocate(Batch * row.N * sizeof(double));
        using Storage second = Storage.Allocate(Batch * row.N * sizeof(double));
        LongArray<double> b = first.As<double>();
        LongArray<double> z = second.As<double>();
        (double delta, double epsilon) = LargestErrors(project, b, z);
        double projectSeconds = TimeOneVector(project, b.Slice(0, row.N), z.Slice(0, row.N));
        return new(factorSeconds, projectSeconds, delta / row.Kappa, epsilon / row.Kappa);
    }

    /// <summary>δ = ‖A·z‖ and ε = ‖Z·z − z‖ for z = Z·b. Each of b and z is room for a batch.</summary>
    private (double Delta, double Epsilon) LargestErrors(Projector project, LongArray<double> b, LongArray<double> z)
    {
        BareProducts products = new(Operator, options, cancellation);
        double delta = 0, epsilon = 0;
        for (int done = 0; done < Vectors; done += Batch)
        {
            Team.For(Batch, options.ThreadCount, v =>
            {
                Draw(Vector(b, v), done + v);
                Norms.Normalise(Vector(b, v));
            });
            project(b, z);

            // A·z cancels almost to nothing, so it is measured in double-double.
            MatrixView<double> image = products.Multiply(z, limbs: 2);
            LongArray<double> projectedTwice = b;
            project(z, projectedTwice);
            for (int v = 0; v < Batch; v++)
            {
                delta = Math.Max(delta, Norms.Two(image.Column(v)));
                epsilon = Math.Max(epsilon, Distance(Vector(projectedTwice, v), Vector(z, v)));
            }
        }

        return (delta, epsilon);
    }

    private double TimeOneVector(Projector project, LongArray<double> b, LongArray<double> z)
    {
        Draw(Vector(b, 0), index: 0);
        double seconds = double.PositiveInfinity;
        for (int run = 0; run < TimedRuns; run++)
        {
            long start = Stopwatch.GetTimestamp();
            project(b, z);
            seconds = Math.Min(seconds, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return seconds;
    }

    private Span<double> Vector(LongArray<double> batch, int v) => batch.Span(v * row.N, (int)row.N);
}
