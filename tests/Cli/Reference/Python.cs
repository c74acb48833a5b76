using System.Text.Json;

namespace Plumb.Cli.Tests;

/// <summary>Runs the reference scripts beside this file.</summary>
internal static class Python
{
    private static readonly string Interpreter =
        Environment.GetEnvironmentVariable("PLUMB_TEST_PYTHON") ?? "/usr/bin/python3";

    private static readonly Lazy<bool> IsReady =
        new(() => File.Exists(Interpreter) && Start("-c", "import numpy, scipy, pandas").ExitCode == 0);

    /// <summary>The JSON that the script prints. Skips the calling test where Python or a package is missing.</summary>
    public static JsonElement Run(string script, params string[] arguments)
    {
        Skip.IfNot(IsReady.Value, $"{Interpreter} is missing, or lacks NumPy, SciPy or pandas; set PLUMB_TEST_PYTHON.");
        var path = Path.Combine(TestData.RepositoryRoot, "tests/Cli/Reference", script);
        return JsonElement.Parse(Start([path, .. arguments]).Succeeded().Output);
    }

    public static double[] Numbers(this JsonElement json, string name) =>
        [.. json.GetProperty(name).EnumerateArray().Select(number => number.GetDouble())];

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    private static Outcome Start(params string[] arguments)
    {
        // OpenBLAS's threads spin, which is slow beside other tests.
        Dictionary<string, string> variables = new() { ["OPENBLAS_NUM_THREADS"] = "1" };
        using PlumbProcess process = new(Interpreter, arguments, variables);
        return process.WaitForExit();
    }
}
