namespace Plumb.Tests;

/// <summary>Finds the repository and the public reference data, which is kept outside it.</summary>
internal static class TestData
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>The path of a reference file or folder. Skips the calling test where the data is absent.</summary>
    public static string Find(string relativePath)
    {
        var setting = Environment.GetEnvironmentVariable("PLUMB_TEST_DATA") ?? "../shared/data";
        var folder = Path.GetFullPath(setting, RepositoryRoot);
        Skip.IfNot(Directory.Exists(folder), $"No reference data at {folder}; set PLUMB_TEST_DATA.");
        return Path.Combine(folder, relativePath);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cluster.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
