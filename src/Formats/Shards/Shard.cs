namespace Plumb.Formats;

/// <summary>One file of an input.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="Partition">
/// The Hive folders between the input's own and the file, as they are named: "year=2024/site=a". Mostly empty.
/// </param>
internal sealed record Shard(string Path, string Partition = "")
{
    /// <summary>What Hive, Spark and Arrow name the folder of the rows in which the key is null.</summary>
    private const string NullValue = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>Each folder's key with its value, which is empty for a null.</summary>
    public FolderCell[] Cells => [.. Partition.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(CellOf)];

    public static bool IsPartitionFolder(string name) => name.IndexOf('=', StringComparison.Ordinal) > 0;

    /// <summary>Refuses shards whose folders do not name the same keys.</summary>
    public static void CheckKeys(IReadOnlyList<Shard> shards)
    {
        string[] first = KeysOf(shards[0]);
        if (first.Distinct().Count() < first.Length)
            throw ReadContext.Named(shards[0].Path).Fault("two of its folders name the same key");
        if (shards.FirstOrDefault(shard => !KeysOf(shard).SequenceEqual(first)) is not { } odd)
            return;
        throw ReadContext.Named(odd.Path).Fault(
            $"this shard lies in {Describe(KeysOf(odd))}, but {shards[0].Path} in {Describe(first)}; "
            + "give a glob of the files that belong together");
    }

    private static string[] KeysOf(Shard shard) => [.. shard.Cells.Select(cell => cell.Key).Order()];

    private static string Describe(string[] keys) => keys.Length == 0
        ? "no partition folder"
        : $"partition folders for {string.Join(", ", keys.Select(Quoting.Quoted))}";

    private static FolderCell CellOf(string folder)
    {
        string[] parts = [.. folder.Split('=', 2).Select(part => Labels.Clean(Uri.UnescapeDataString(part)))];
        return new FolderCell(parts[0], parts[^1] == NullValue ? "" : parts[^1]);
    }
}
