namespace Plumb.Formats;

/// <summary>What a path says by itself.</summary>
internal static class FileNames
{
    public const string StandardInput = "-";

    private const string Gzip = ".gz";

    public static bool IsGzip(string path) => path.EndsWith(Gzip, StringComparison.OrdinalIgnoreCase);

    /// <summary>In lower case, with its dot, and without ".gz".</summary>
    public static string ExtensionOf(string path) =>
        Path.GetExtension(IsGzip(path) ? path[..^Gzip.Length] : path).ToLowerInvariant();

    /// <summary>Refuses what the runtime would take for a programming error.</summary>
    public static void Check(string path)
    {
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
            throw new InvalidInputException($"{path.Quoted()} is not a file name");
    }
}
