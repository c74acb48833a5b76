using System.Text.Json;
using Plumb.Cli.Tests.Hosting;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Cli.Tests.Computing;

/// <summary>The shortcuts and the tolerance, wherever a job runs, on a matrix that is large enough for them.</summary>
[Collection(nameof(EveryBackend))]
public sealed class RouteTests : IDisposable
{
    private const int Rows = 20_000, Columns = 64, Vectors = 24;

    private readonly ScratchFolder _folder = new();
    private readonly KnownFit _fit = new(Rows, Columns);
    private readonly BackendFixture _backends;

    public RouteTests(BackendFixture backends)
    {
        _backends = backends;
        MatrixFile.Write(_folder["X.npy"], _fit.X);
        MatrixFile.Write(_folder["y.npy"], _fit.Y);
    }

    [Theory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void The_report_names_the_route_and_a_named_sketch_is_that_of_the_paper(Backend backend)
    {
        var (h, ofSolve) = Run(backend, "lstsq", "y.npy");
        var (r, ofProjection) = Run(backend, "project", "y.npy", "--transpose", "--sketch", "sparse");

        _fit.Check([.. h, .. r]);
        Assert.Equal("sampled-squared", ofSolve.GetProperty("route").GetString());
        Assert.Equal("paper", ofProjection.GetProperty("route").GetString());
    }

    [Theory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void Many_vectors_get_the_last_digit_from_an_accurate_square(Backend backend)
    {
        var multiples = DenseView.Allocate(Field.Real, Vectors, Rows).Transposed;
        for (int i = 0; i < Rows * Vectors; i++)
            multiples[i / Vectors, i % Vectors] = Math.ScaleB(_fit.Y.View[i / Vectors, 0].Real, i % Vectors);
        MatrixFile.Write(_folder["Y.npy"], new DenseData(multiples));

        var (h, report) = Run(backend, "lstsq", "Y.npy");
        var (r, _) = Run(backend, "project", "Y.npy", "--transpose");

        Assert.Equal("sampled-squared-accurately", report.GetProperty("route").GetString());
        for (int v = 0; v < Vectors; v++)
            _fit.Check([.. h.Concat(r).Where((_, i) => i % Vectors == v).Select(entry => Math.ScaleB(entry, -v))]);
    }

    [Theory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void A_tolerance_spares_refinement_and_is_no_cause_for_a_warning(Backend backend)
    {
        var (exact, full) = Run(backend, "project", "y.npy", "--transpose");

        var (rough, report) = Run(backend, "project", "y.npy", "--transpose", "--tolerance", "1e-9");

        Assert.Equal((1, 0), (full.Number("refinements"), report.Number("refinements")));
        Assert.InRange(report.Number("error"), SmallProblem.RelativeError(exact, rough), 1e-9);
        Assert.Empty(report.GetProperty("warnings").EnumerateArray());
    }

    public void Dispose() => _folder.Dispose();

    private (double[] Numbers, JsonElement Report) Run(
        Backend backend, string command, string vectors, params string[] options)
    {
        string[] job = [command, _folder["X.npy"], _folder[vectors], "--report", _folder["report.json"], .. options];
        return (_backends.Run(backend, job).Succeeded().Numbers, MatrixText.ReadJson(_folder["report.json"]));
    }
}
