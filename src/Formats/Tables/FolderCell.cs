namespace Plumb.Formats;

/// <summary>A Hive folder, key=value: a cell that every row of the files within it has.</summary>
internal sealed record FolderCell(string Key, string Value)
{
    public bool HasKey(string name) => Key.Equals(name, StringComparison.OrdinalIgnoreCase);
}
