using System.Diagnostics;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Operators;

namespace Plumb.Cli.Bench;

/// <summary>One row of the paper's tables: the largest δ and ε over 100 random unit vectors, on the test matrix as an operator.</summary>
internal sealed class PaperExperiment(PaperRow row, FactorOptions options, CancellationToken cancellation)
{
    private const int Vectors = 100;
    private const int Batch = 25;

    private readonly PaperMatrix _matrix = new(row.M, row.N, row.Kappa, row.IsDense, seed: 1);

    private delegate void Projector(LongArray<double> vectors, LongArray<double> result);

    private PaperData Operator => new(_matrix, 0, row.N);

    public Figures Randomized(FactorOptions method) => Measure(() =>
    {
        Factorization factorization = LinearMap.Of(Operator).Factor(method, null, cancellation);
        return (vectors, result) => factorization.Project<double>(vectors.Span(), result.Span(), cancellationToken: cancellation);
    });

    public Figures NormalEquations() => Measure(() => new NormalEquations(new BareProducts(Operator, options, cancellation)).Project);

    private Figures Measure(Func<Projector> factor)
    {
        var clock = Stopwatch.StartNew();
        Projector project = factor();
        double factorSeconds = clock.Elapsed.TotalSeconds, delta = 0, epsilon = 0;
        using Storage first = Storage.Allocate(Batch * row.N * sizeof(double)), second = Storage.Allocate(Batch * row.N * sizeof(double));
        (LongArray<double> b, LongArray<double> z) = (first.As<double>(), second.As<double>());
        BareProducts products = new(Operator, options, cancellation);
        for (int done = 0; done < Vectors; done += Batch)
        {
            Team.For(Batch, options.ThreadCount, v =>
            {
                PositionalRandom.Stream(2, done + v).Fill(Vector(b, v), 0, 1, gaussian: true);
                Norms.Normalise(Vector(b, v));
            });
            project(b, z);

            // A·z cancels almost to nothing, so it is measured in double-double.
            MatrixView<double> image = products.Multiply(z, limbs: 2);
            project(z, b);
            for (int v = 0; v < Batch; v++)
                (delta, epsilon) = (Math.Max(delta, Norms.Two(image.Column(v))), Math.Max(epsilon, Distance(Vector(b, v), Vector(z, v))));
        }

        PositionalRandom.Stream(2, 0).Fill(Vector(b, 0), 0, 1, gaussian: true);
        double projectSeconds = double.PositiveInfinity;
        for (int run = 0; run < 2; run++)
        {
            clock.Restart();
            project(b.Slice(0, row.N), z.Slice(0, row.N));
            projectSeconds = Math.Min(projectSeconds, clock.Elapsed.TotalSeconds);
        }

        return new(factorSeconds, projectSeconds, delta / row.Kappa, epsilon / row.Kappa);
    }

    private Span<double> Vector(LongArray<double> batch, int v) => batch.Span(v * row.N, (int)row.N);

    private static double Distance(Span<double> x, ReadOnlySpan<double> y)
    {
        for (int i = 0; i < x.Length; i++)
            x[i] -= y[i];
        return Norms.Two(x);
    }
}
