namespace Plumb.Formats;

/// <summary>
/// A Delta Lake table looks like a Hive folder, but keeps the files of its earlier versions. Only its log says which
/// rows still count.
/// </summary>
internal static class DeltaLog
{
    /// <summary>Refuses a folder whose log shows, or may hide in a checkpoint, that a file was removed.</summary>
    public static void Check(string folder, ReadContext context)
    {
        string log = Path.Combine(folder, "_delta_log");
        if (!Directory.Exists(log))
            return;
        bool hasCheckpoint = Directory.EnumerateFiles(log, "*.checkpoint*").Any();
        if (hasCheckpoint || Directory.EnumerateFiles(log, "*.json").Any(RemovesFile))
        {
            throw context.Fault(
                "this is a Delta Lake table, whose files may hold rows that were deleted or replaced; "
                + "export it as plain Parquet, or give a glob to read every file regardless");
        }
    }

    private static bool RemovesFile(string commit) =>
        File.ReadLines(commit).Any(action => action.Contains("\"remove\":", StringComparison.Ordinal));
}
