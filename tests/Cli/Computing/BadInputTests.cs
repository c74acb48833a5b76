namespace Plumb.Cli.Tests.Computing;

/// <summary>Each mistake gets one line with its cause and the right exit code, and changes no output.</summary>
[Collection(nameof(EveryBackend))]
public sealed class BadInputTests : IDisposable
{
    private const string NpyHeader = "{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }";

    private static readonly string[] Outputs = ["x.csv", "r.csv", "report.json"];

    private readonly ScratchFolder _folder = new();
    private readonly BackendFixture _backends;

    public BadInputTests(BackendFixture backends)
    {
        _backends = backends;
        _folder.Write("A.csv", "1,0\n0,1\n1,1\n");
        _folder.Write("b.csv", "1\n2\n4\n");
        _folder.Write("two.csv", "1\n1\n");
        _folder.Write("four.csv", "1\n2\n4\n5\n");
        _folder.Write("negative.csv", "1\n-2\n4\n");
        _folder.Write("nan.csv", "1,0\n0,1\nnan,1\n");
        _folder.Write("truncated.mtx", "%%MatrixMarket matrix coordinate real general\n3 2 4\n1 1 1\n");
        _folder.Write("damaged.factor", "not a factor, though long enough to be taken for the start of one");
        WriteNpy("nan.npy", 1, 0, 0, 1, double.NaN, 1);
        WriteNpy("truncated.npy", 1, 0, 0);
        foreach (var output in Outputs)
            _folder.Write(output, "as it was");
    }

    public static TheoryData<Backend> All => BackendFixture.All;

    [Theory]
    [MemberData(nameof(All))]
    public void A_missing_or_truncated_file_is_named(Backend backend)
    {
        Lstsq(backend, "absent.npy", "b.csv").Failed(2, "absent.npy");
        Lstsq(backend, "A.csv", "absent.csv").Failed(2, "absent.csv");
        Lstsq(backend, "truncated.mtx", "b.csv").Failed(2, "truncated.mtx: ", " truncated");
        Lstsq(backend, "truncated.npy", "b.csv").Failed(2, "truncated.npy: ", " truncated");
        Lstsq(backend, "A.csv", "b.csv", "--factor", _folder["damaged.factor"]).Failed(2, "damaged.factor: ");
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Sizes_that_do_not_match_are_both_given(Backend backend)
    {
        Lstsq(backend, "A.csv", "four.csv").Failed(2, "four.csv: ", "4 entries", "3×2");
        Lstsq(backend, "A.csv", "b.csv", "--weights", _folder["four.csv"]).Failed(2, "four.csv: ", "4 entries");
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_value_that_cannot_be_used_is_located(Backend backend)
    {
        Lstsq(backend, "nan.csv", "b.csv").Failed(2, "nan.csv", " 3", "column 1");
        Lstsq(backend, "nan.npy", "b.csv").Failed(2, "nan.npy", "row 3", "column 1");
        Lstsq(backend, "A.csv", "b.csv", "--weights", _folder["negative.csv"]).Failed(2, "negative.csv: ", "2");
    }

    [Theory]
    [MemberData(nameof(All))]
    public void An_offset_that_no_point_meets_is_refused(Backend backend)
    {
        string[] job = ["project", _folder["A.csv"], _folder["two.csv"], "--offset", _folder["b.csv"]];

        Unchanged(() => _backends.Run(backend, [.. job, "-o", _folder["x.csv"]])).Failed(2, "b.csv: ");
    }

    /// <summary>Hilbert's matrix is singular to working precision, and the tolerance forbids dropping rank.</summary>
    [Theory]
    [MemberData(nameof(All))]
    public void A_problem_beyond_the_method_is_exit_4(Backend backend)
    {
        _folder.Write("tiny.csv", "1e-200\n2e-200");
        _folder.Write("huge.csv", "1e200\n3e200");

        Lstsq(backend, "tiny.csv", "huge.csv").Failed(4, "too large for double precision");
    }

    [Theory]
    [InlineData("unknown option '--rigde'; did you mean '--ridge'?", "--rigde", "1")]
    [InlineData("unknown option '--onto'", "--onto=row")]
    [InlineData("--ridge takes a finite number, 0 or more, not '-1'", "--ridge", "-1")]
    [InlineData("--ridge takes a finite number, 0 or more, not 'nan'", "--ridge", "nan")]
    [InlineData("--sketch takes sparse, gaussian or uniform, not 'dense'", "--sketch", "dense")]
    [InlineData("--refine takes auto or a whole number", "--refine", "1.5")]
    [InlineData("--tolerance takes a finite number, 0 or more, not 'tight'", "--tolerance", "tight")]
    [InlineData("the tolerance must be at least 0 and below 1", "--tolerance", "10")]
    [InlineData("--threads takes a whole number from 1", "--threads", "0")]
    [InlineData("--workers takes a whole number from 1", "--workers", "0")]
    [InlineData("sketch size", "--sketch-size", "1")]
    [InlineData("--seed needs a value", "--seed")]
    [InlineData("--weights needs a value", "--weights", "--ridge", "1")]
    [InlineData("--detach needs --cluster", "--detach")]
    [InlineData("unexpected argument 'extra.csv'", "extra.csv")]
    public void Wrong_usage_says_what_would_do(string message, params string[] arguments) =>
        Lstsq(Backend.Threads, "A.csv", "b.csv", arguments).Failed(2, message);

    [Fact]
    public void A_job_runs_in_one_place() =>
        Lstsq(Backend.Processes, "A.csv", "b.csv", "--workers", "2").Failed(2, "does not go with --cluster");

    [Fact]
    public void An_unreachable_cluster_is_exit_3()
    {
        var url = $"http://127.0.0.1:{FreePort.Take()}";

        Lstsq(Backend.Threads, "A.csv", "b.csv", "--cluster", url).Failed(3, url);
    }

    [Theory]
    [InlineData("@held")]
    [InlineData("data:A.npy")]
    public void What_only_a_cluster_has_asks_for_one(string matrix) =>
        PlumbCommand.Run("leverage", matrix).Failed(2, matrix, "--cluster");

    [Theory]
    [InlineData("-o", "nowhere/x.csv", "nowhere")]
    [InlineData("-o", "x.xlsx", "xlsx")]
    [InlineData("--report", "nowhere/report.json", "nowhere")]
    [InlineData("-o", "A.csv", "would replace this input")]
    [InlineData("-o", "r.csv", "two outputs")]
    public void An_output_that_cannot_be_is_refused_before_the_inputs_are_read(
        string option, string path, string message)
    {
        string[] job = ["lstsq", _folder["A.csv"], _folder["absent.csv"], "--residual", _folder["r.csv"]];

        Unchanged(() => PlumbCommand.Run([.. job, option, _folder[path]])).Failed(2, message);
    }

    [Fact]
    public void A_cancelled_job_is_exit_130() =>
        Unchanged(() => PlumbCommand.Run(Arguments("A.csv", "b.csv"), null, cancellation: new(canceled: true)))
            .Failed(130, "cancelled");

    public void Dispose() => _folder.Dispose();

    private Outcome Lstsq(Backend backend, string matrix, string rhs, params string[] more) =>
        Unchanged(() => _backends.Run(backend, [.. Arguments(matrix, rhs), .. more]));

    private string[] Arguments(string matrix, string rhs) =>
        [
            "lstsq", _folder[matrix], _folder[rhs],
            "-o", _folder["x.csv"], "--residual", _folder["r.csv"], "--report", _folder["report.json"],
        ];

    private Outcome Unchanged(Func<Outcome> run)
    {
        var before = Directory.GetFileSystemEntries(_folder.Root);
        var outcome = run();
        Assert.All(Outputs, output => Assert.Equal("as it was", File.ReadAllText(_folder[output])));
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root).Except(before));
        return outcome;
    }

    private void WriteNpy(string name, params double[] values) => File.WriteAllBytes(_folder[name], [
        0x93, .. "NUMPY"u8, 1, 0, 118, 0,
        .. System.Text.Encoding.ASCII.GetBytes(NpyHeader.PadRight(117) + "\n"),
        .. values.SelectMany(BitConverter.GetBytes),
    ]);
}
