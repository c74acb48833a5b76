using System.Text.Json;

namespace Plumb.Cli.Tests.Computing;

[Collection(nameof(EveryBackend))]
public sealed class LapackTests(BackendFixture backends, Xunit.Abstractions.ITestOutputHelper log)
{
    [SkippableTheory]
    [InlineData("lsq/illc1033", "_rhs1")]
    [InlineData("lsq/illc1850", "_rhs1")]
    [InlineData("lsq/well1033", "_rhs1")]
    [InlineData("lsq/well1850", "_rhs1")]
    [InlineData("lp/lp_fit2d", "_b")]
    [InlineData("lp/lp_scsd8", "_b")]
    [InlineData("lp/lp_woodw", "_b")]
    public void Real_problems_agree_with_LAPACK_to_within_its_own_error_on_every_backend(string name, string rhsSuffix)
    {
        using ScratchFolder folder = new();
        string matrix = TestData.Find($"{name}.mtx");
        var reference = Python.Run("lapack.py", matrix, TestData.Find($"{name}{rhsSuffix}.mtx"), folder.Root);
        string rhs = reference.GetProperty("rhs").GetString(), vector = reference.GetProperty("vector").GetString();
        string[] orientation = reference.GetProperty("isTall").GetBoolean() ? ["--transpose"] : [];
        foreach (var backend in Enum.GetValues<Backend>())
        {
            var solved = backends.Run(backend, "lstsq", matrix, rhs);
            Compare($"{name} lstsq {backend}", reference.GetProperty("lstsq"), solved);
            var projected = backends.Run(backend, ["project", matrix, vector, .. orientation]);
            Compare($"{name} project {backend}", reference.GetProperty("project"), projected);
        }
    }

    private void Compare(string what, JsonElement reference, Outcome outcome)
    {
        var ours = outcome.Succeeded().Numbers;
        var lapackError = reference.Number("error");
        var ourError = SmallProblem.RelativeError(reference.Numbers("truth"), ours);
        log.WriteLine($"{what}: error {ourError:0.0e0}, LAPACK's {lapackError:0.0e0}");
        Assert.InRange(ourError, 0, lapackError);
        Assert.InRange(SmallProblem.RelativeError(reference.Numbers("lapack"), ours), 0, 2 * lapackError);
    }
}
