namespace Plumb.Cli.Tests;

/// <summary>Runs one of the repository's NumPy scripts, and requires that it succeeds.</summary>
internal static class Scripts
{
    public static Outcome Run(string path, params string[] arguments)
    {
        var python = Environment.GetEnvironmentVariable("PLUMB_TEST_PYTHON") ?? "/usr/bin/python3";
        Skip.IfNot(File.Exists(python), $"{python} is missing; set PLUMB_TEST_PYTHON.");
        var script = Path.Combine(TestData.RepositoryRoot, path);
        Dictionary<string, string> variables = new() { ["OPENBLAS_NUM_THREADS"] = "1" };
        using PlumbProcess process = new(python, [script, .. arguments], variables);
        var outcome = process.WaitForExit();
        Skip.If(outcome.Error.Contains("No module named 'numpy'", StringComparison.Ordinal), $"{python} lacks NumPy.");
        return outcome.Succeeded();
    }
}
