using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Plumb.Cli.Tests.SmallProblem;

namespace Plumb.Cli.Tests.Computing;

/// <summary>Every option of the computing commands, on every backend, against Math.NET.</summary>
[Collection(nameof(EveryBackend))]
public sealed class OptionTests(BackendFixture backends) : IDisposable
{
    private const int Short = 7;
    private const int Long = 90;

    private readonly ScratchFolder _folder = new();
    private readonly SmallProblem _problem = new(seed: 1);

    public static TheoryData<Backend> All => BackendFixture.All;

    [Theory]
    [MemberData(nameof(All))]
    public void Project_splits_vectors_between_the_null_space_and_the_row_space(Backend backend)
    {
        Matrix<Complex> a = _problem.Random(Short, Long, complex: true, density: 0.4), b = _problem.Random(Long, 3);
        string[] job = ["project", _folder.Write("A.mtx", a, sparse: true), _folder.Write("b.mtx", b)];

        AssertClose(b - LeastNorm(a, a * b), Run(backend, job));
        AssertClose(LeastNorm(a, a * b), Run(backend, [.. job, "--onto", "row"]));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Project_takes_an_offset_a_scale_and_a_transpose(Backend backend)
    {
        Matrix<Complex> stored = _problem.Random(Long, Short, complex: true), b = _problem.Random(Long, 1);
        Matrix<Complex> c = _problem.Random(Short, 1), d = _problem.Positive(Long);
        var a = stored.ConjugateTranspose() * Diagonal(d);

        string[] job = ["project", _folder.Write("A.mtx", stored), _folder.Write("b.mtx", b), "--transpose"];
        string[] options = ["--offset", _folder.Write("c.mtx", c), "--scale", _folder.Write("d.mtx", d)];

        var output = Run(backend, [.. job, .. options]);

        AssertClose(b - LeastNorm(a, (a * b) - c), output);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Lstsq_takes_weights_and_a_ridge_and_writes_the_residual_for_both_shapes(Backend backend)
    {
        foreach (var (rows, columns) in new[] { (Long, Short), (Short, Long) })
        {
            Matrix<Complex> a = _problem.Random(rows, columns), b = _problem.Random(rows, 2, complex: true);
            var w = _problem.Positive(rows);
            var weighted = a.ConjugateTranspose() * Diagonal(w);
            var x = ((weighted * a) + (2 * Matrix<Complex>.Build.DenseIdentity(columns))).Solve(weighted * b);

            string[] job = ["lstsq", _folder.Write("A.mtx", a), _folder.Write("b.mtx", b)];
            string[] options = ["--weights", _folder.Write("w.mtx", w), "--ridge", "2"];

            var output = Run(backend, [.. job, .. options, "--residual", _folder["r.csv"]]);

            AssertClose(x, output);
            AssertClose(b - (a * x), File.ReadAllText(_folder["r.csv"]));
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Leverage_is_the_diagonal_of_the_projector(Backend backend)
    {
        var a = _problem.Random(Short, Long, density: 0.5);

        var output = Run(backend, "leverage", _folder.Write("X.mtx", a.Transpose(), sparse: true));

        AssertClose(LeastNorm(a, a).Diagonal().ToColumnMatrix(), output);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void The_method_options_reach_the_job_and_its_report(Backend backend)
    {
        Matrix<Complex> a = _problem.Random(Short, Long), b = _problem.Random(Short, 1);
        string[] job = ["lstsq", _folder.Write("A.mtx", a), _folder.Write("b.mtx", b), "--report", _folder["r.json"]];

        var direct = "--sketch gaussian --sketch-size 30 --seed -7 --refine 0 --method direct --threads 1".Split(' ');
        AssertClose(LeastNorm(a, b), Run(backend, [.. job, .. direct]));
        Assert.Equal("gaussian 30 -7 0 direct", Report("sketch", "sketchSize", "seed", "refinements", "method"));
        Assert.Equal($"{Short} {Long} {Short}", Report("rows", "columns", "rank"));
        Assert.True(backend == Backend.Threads == (Report("workers") == "0"));

        var iterative = "--sketch uniform --refine auto --method iterative".Split(' ');
        AssertClose(LeastNorm(a, b), Run(backend, [.. job, .. iterative]));
        Assert.Equal($"uniform {Short + 4} 1 iterative", Report("sketch", "sketchSize", "seed", "method"));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void The_rank_tolerance_decides_whether_a_nearly_dependent_row_counts(Backend backend)
    {
        var a = _problem.Random(Short, Long);
        a.SetRow(0, a.Row(1) + (1e-9 * a.Row(0)));
        string[] job = ["leverage", _folder.Write("A.mtx", a), "--report", _folder["r.json"]];

        Run(Backend.Threads, job);
        Assert.Equal($"{Short}", Report("rank"));
        Run(backend, [.. job, "--rank-tol", "1e-6"]);
        Assert.Equal($"{Short - 1}", Report("rank"));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_saved_factor_serves_its_own_matrix_anywhere_and_no_other(Backend backend)
    {
        Matrix<Complex> a = _problem.Random(Short, Long), b = _problem.Random(Long, 1);
        string matrix = _folder.Write("A.mtx", a), vector = _folder.Write("b.mtx", b), factor = _folder["A.factor"];
        Assert.Equal("", Run(backend, "factor", matrix, "-o", factor, "--seed", "5"));

        foreach (var reader in new[] { backend, Backend.Threads }.Distinct())
        {
            var output = Run(reader, "project", matrix, vector, "--factor", factor, "--report", _folder["r.json"]);
            AssertClose(b - LeastNorm(a, a * b), output);
            Assert.Equal("5", Report("seed"));
        }

        a[3, 40] += 1e-6;
        backends.Run(backend, "project", _folder.Write("B.mtx", a), vector, "--factor", factor)
            .Failed(2, "A.factor", "matrix");
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Shards_join_in_natural_order_and_are_read_as_the_options_say(Backend backend)
    {
        _folder.Write("part10.csv", "a title\n3|0,5\n0|1\n0|2\n");
        _folder.Write("part2.csv", "a title\n1|0\n2|0\n1,5|1\n");
        var b = _folder.Write("b.csv", "a title\n2\n4\n7\n8\n4\n8\n");

        var text = "--delimiter | --decimal , --skip-lines 1 --header no --index-column no --encoding utf-8".Split(' ');

        var output = Run(backend, ["lstsq", _folder["part*.csv"], b, .. text, "--shard-axis", "rows"]);

        AssertClose(MatrixText.Parse("2\n4"), output);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void An_operator_comes_from_the_assembly_that_is_named(Backend backend)
    {
        var b = _problem.Random(Long, 1);
        var a = Matrix<Complex>.Build.Dense(2, Long, (i, j) => j % 2 == i ? 1 : 0);

        // Nodes that are processes were given the assembly when they started.
        string[] assembly = backend == Backend.Processes ? [] : ["--operators", typeof(PairSums).Assembly.Location];
        string[] job = ["project", $"operator:pairs?columns={Long}", _folder.Write("b.mtx", b)];
        var output = Run(backend, [.. job, .. assembly]);

        AssertClose(b - LeastNorm(a, a * b), output);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_flat_vector_gives_a_flat_result_and_a_column_a_column(Backend backend)
    {
        var matrix = _folder.Write("A.mtx", _problem.Random(Short, Long));
        (string[], string)[] cases = [([], $"({Long},)"), (["--count", "1"], $"({Long}, 1)")];
        foreach (var (count, shape) in cases)
        {
            PlumbCommand.Run(["generate", "vectors", "--length", $"{Long}", "-o", _folder["b.npy"], .. count])
                .Succeeded();
            Assert.Equal("", Run(backend, "project", matrix, _folder["b.npy"], "-o", _folder["z.npy"]));
            Assert.Contains(shape, File.ReadLines(_folder["z.npy"]).First(), StringComparison.Ordinal);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_vector_that_may_have_decimal_commas_gets_a_warning(Backend backend)
    {
        string a = _folder.Write("A.csv", "1\n2\n"), b = _folder.Write("b.csv", "1,5\n3,0\n");

        var outcome = backends.Run(backend, "lstsq", a, b, "--quiet").Succeeded();

        Assert.Matches("warning: .*b.csv.*--decimal", outcome.Error);
    }

    [Fact]
    public void A_detached_regression_leaves_its_estimates_to_be_fetched()
    {
        var table = _folder.Write("t.csv", "x,y\n0,2\n1,2\n2,4\n3,8\n");

        var id = Run(Backend.Processes, "regress", table, "--target", "y", "--detach").Trim();

        AssertClose(MatrixText.Parse("1\n2"), Run(Backend.Processes, "fetch", id));
    }

    [Fact]
    public void The_environment_names_the_cluster_unless_workers_are_asked_for()
    {
        string a = _folder.Write("A.csv", "1,2,2\n"), b = _folder.Write("b.csv", "9\n");
        string[] job = ["lstsq", a, b, "--report", _folder["r.json"]];
        static Dictionary<string, string> Naming(string url) => new() { ["PLUMB_CLUSTER"] = url };

        AssertClose(MatrixText.Parse("1\n2\n2"), PlumbCommand.Run(job, Naming(backends.Url)).Succeeded().Output);
        Assert.NotEqual("0", Report("workers"));
        PlumbCommand.Run([.. job, "--workers", "1"], Naming($"http://127.0.0.1:{FreePort.Take()}")).Succeeded();
    }

    public void Dispose() => _folder.Dispose();

    private string Run(Backend backend, params string[] arguments) =>
        backends.Run(backend, arguments).Succeeded().Output;

    private string Report(params string[] names)
    {
        var report = MatrixText.ReadJson(_folder["r.json"]);
        return string.Join(' ', names.Select(name => report.GetProperty(name).ToString()));
    }
}
