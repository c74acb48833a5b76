namespace Plumb.Cli.Tests;

/// <summary>A copy of the command without Arrow's native library, as on a platform that has none.</summary>
public sealed class MissingLibraryTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Only_Parquet_is_refused_and_the_message_says_why()
    {
        var source = Path.GetDirectoryName(PlumbProcess.Executable);
        foreach (var file in Directory.GetFiles(source).Where(file => !file.Contains("ParquetSharpNative")))
            File.Copy(file, _folder[Path.GetFileName(file)]);
        var text = _folder.Write("A.csv", "1\n0\n");
        PlumbCommand.Run("leverage", text, "-o", _folder["A.parquet"]).Succeeded();

        Run("leverage", _folder["A.parquet"]).Failed(2, "A.parquet: Parquet needs the library");
        Run("leverage", text, "-o", _folder["h.parquet"]).Failed(2, "h.parquet", "Parquet needs the library");
        Assert.Equal([1, 0], Run("leverage", text).Succeeded().Numbers);
    }

    public void Dispose() => _folder.Dispose();

    private Outcome Run(params string[] arguments)
    {
        using PlumbProcess process = new(_folder[Path.GetFileName(PlumbProcess.Executable)], arguments);
        return process.WaitForExit();
    }
}
