namespace Plumb.Cli.Tests;

/// <summary>Runs one of the repository's NumPy scripts, and requires that it succeeds.</summary>
internal static class Scripts
{
    public static Outcome Run(string path, params string[] arguments)
    {
        var python = Environment.GetEnvironmentVariable("PLUMB_TEST_PYTHON") ?? "/usr/bin/python3";
        Skip.IfNot(File.Exists(python), $"{python} is missing; set PLUMB_TEST_PYTHON.");
        using PlumbProcess process = new(python, [Path.Combine(TestData.RepositoryRoot, path), .. arguments], new Dictionary<string, string> { ["OPENBLAS_NUM_THREADS"] = "1" });
        var outcome = process.WaitForExit();
        Skip.If(outcome.Error.Contains("No module named 'numpy'", StringComparison.Ordinal), $"{python} lacks NumPy.");
        return outcome.Succeeded();
    }
}
