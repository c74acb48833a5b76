using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests.Computing;

/// <summary>
/// Systems that lose rank or digits in plain precision. Printed answers come from 250-digit arithmetic.
/// </summary>
[Collection(nameof(EveryBackend))]
public sealed class HardNumberTests(BackendFixture backends) : IDisposable
{
    private const double Epsilon = SmallProblem.Epsilon;

    private readonly ScratchFolder _folder = new();

    public static TheoryData<Backend> Backends => BackendFixture.All;

    private JsonElement Report => MatrixText.ReadJson(_folder["report.json"]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Backends))]
    public void A_square_matrix_in_mixed_units_keeps_its_rank(Backend backend)
    {
        string matrix = _folder.Write("a.csv", "2.89e18,1.70e9,1\n2.9241e18,1.71e9,1\n2.9584e18,1.72e9,1");

        var outcome = Run(backend, "lstsq", matrix, _folder.Write("b.csv", "1\n3\n2"));

        AssertSolved(outcome, rank: 3);
        Regress.PrintedFit.AssertRelative([-1.5e-14, 5.135e-5, -43944], outcome.Numbers, Epsilon);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void Stiff_weights_keep_the_rank(Backend backend)
    {
        var outcome = Run(backend, ["lstsq", .. StiffSystem()]);

        AssertSolved(outcome, rank: 3);
        Regress.PrintedFit.AssertRelative([20 / 13.0, 6 / 13.0, 19 / 13.0], outcome.Numbers, Epsilon);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void A_factor_in_multiprecision_is_saved_and_used_again(Backend backend)
    {
        string[] system = StiffSystem();
        Run(backend, ["factor", system[0], .. system[2..], "-o", _folder["a.factor"]]);

        var outcome = Run(backend, ["lstsq", .. system, "--factor", _folder["a.factor"]]);

        Assert.Equal(0, Report.GetProperty("seconds").GetProperty("phases").Number("gram"));
        Regress.PrintedFit.AssertRelative([20 / 13.0, 6 / 13.0, 19 / 13.0], outcome.Numbers, Epsilon);
    }

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void A_late_interior_point_step_is_solved_with_and_without_an_offset(Backend backend)
    {
        string matrix = TestData.Find("lp/lp_afiro.mtx");
        double[] c = Read("afiro-c.npy", 27);
        double[] b = Read("afiro-b.npy", 51);
        var expected = new ScaledSystem(matrix).Project(Read("afiro-d.npy", 51), b, new double[27], c);
        string[] project = ["project", matrix, Find("afiro-b.npy"), "--scale", Find("afiro-d.npy")];

        foreach (var (offset, answer) in new string[][] { [], ["--offset", Find("afiro-c.npy")] }.Zip(expected))
        {
            var outcome = Run(backend, [.. project, .. offset]);
            AssertSolved(outcome, rank: 27);
            Assert.InRange(SmallProblem.RelativeError(answer, outcome.Numbers), 0, 2 * Epsilon);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void So_is_one_whose_rows_are_dependent_up_to_rounding(Backend backend)
    {
        string matrix = TestData.Find("lp/lp_scorpion.mtx");
        ScaledSystem system = new(matrix);
        double[] scale = system.StiffScale(new(5));
        double[] b = [.. Enumerable.Range(0, system.Columns).Select(j => Math.Cos(j))];

        var outcome = Run(backend, "project", matrix, Write("b.csv", b), "--scale", Write("d.csv", scale));

        Assert.Equal(["the rank is 358, not 388: dropped 30 dependent rows"], Warnings());
        double error = SmallProblem.RelativeError(system.Project(scale, b, new double[388])[0], outcome.Numbers);
        Assert.InRange(error, 0, Report.Number("error") + Epsilon);
    }

    [Theory]
    [InlineData(12, Backend.Threads)]
    [InlineData(20, Backend.Threads)]
    [InlineData(30, Backend.Threads)]
    [InlineData(12, Backend.Processes)]
    [InlineData(20, Backend.Processes)]
    [InlineData(30, Backend.Workers)]
    public void An_ill_posed_system_gets_a_usable_answer_and_a_warning(int n, Backend backend)
    {
        double[] sums = [.. Enumerable.Range(1, n).Select(i => Enumerable.Range(i, n).Sum(k => 1.0 / k))];

        var outcome = Run(backend, "lstsq", _folder.Write("a.csv", MatrixText.Hilbert(n, n)), Write("b.csv", sums));

        Assert.InRange(SmallProblem.RelativeError([.. sums.Select(_ => 1.0)], outcome.Numbers), 0, 1e-2);
        Assert.InRange(Report.Number("error"), 1, 2);
        Assert.Matches("gave up .* may be real; a --rank-tol of 0 keeps", Warnings()[0]);
        Assert.StartsWith("the relative error may be as large as 1e0", Warnings()[1]);
    }

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void An_exact_dependency_in_huge_units_is_only_redundant(Backend backend)
    {
        var x = Run(backend, "lstsq", Find("squares-by-group-A.npy"), Find("squares-by-group-b.npy")).Numbers;

        Assert.Equal(-1538.8456152, x[0], 0.5e-7);
        Assert.Equal(3.0535665856, x[1], 0.5e-10);
        Assert.Equal(["the rank is 5, not 6: dropped 1 dependent column"], Warnings());
    }

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void A_ridge_on_repeated_rows_is_solved(Backend backend)
    {
        // Two equal rows count as one with twice the weight and the mean of their b. Beside entries of 10¹², the ridge
        // then moves the solution of least norm by 10⁻²⁴.
        double[] b = Read("repeated-row-b.npy", 6);
        double[] a = Read("repeated-row-A.npy", 240);
        var distinct = Matrix<double>.Build.Dense(40, 5, a[..200]).QR();
        var c = Vector<double>.Build.Dense([(b[0] + b[5]) / 2, .. b[1..5]]);
        double[] expected = (distinct.Q * distinct.R.Transpose().Solve(c)).ToArray();

        var outcome = Run(backend, "lstsq", Find("repeated-row-A.npy"), Find("repeated-row-b.npy"), "--ridge", "1");

        AssertSolved(outcome, rank: 6);
        double errorOfQr = 16 * Epsilon * distinct.R.ConditionNumber();
        Assert.InRange(SmallProblem.RelativeError(expected, outcome.Numbers), 0, errorOfQr);
    }

    private static string Find(string name) => TestData.Find($"faults/numbers/{name}");

    private static double[] Read(string name, int count) =>
        MatrixText.LastDoubles(File.ReadAllBytes(Find(name)), count);

    private string Write(string name, double[] values) => _folder.Write(name, string.Join('\n', values));

    private string[] StiffSystem() =>
    [
        _folder.Write("a.csv", "0,2,1\n1,1,0\n1,0,1\n0,1,1"),
        Write("b.csv", [1, 2, 3, 4]),
        "--weights",
        Write("w.csv", [1, 1e30, 1e30, 1]),
    ];

    private Outcome Run(Backend backend, params string[] arguments) =>
        backends.Run(backend, [.. arguments, "--report", _folder["report.json"]]).Succeeded();

    private string[] Warnings() =>
        [.. Report.GetProperty("warnings").EnumerateArray().Select(text => text.GetString())];

    private void AssertSolved(Outcome outcome, int rank)
    {
        Assert.DoesNotContain("warning", outcome.Error);
        Assert.Equal(rank, Report.Number("rank"));
        Assert.InRange(Report.Number("error"), 0, Epsilon);
    }
}
