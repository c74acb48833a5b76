using System.Text;
using Plumb.Formats;

namespace Plumb.Api;

/// <summary>What the client and the coordinator agree on about the files in a job's form.</summary>
internal static class JobParts
{
    /// <summary>Files in one job. docs/operations.md states it.</summary>
    public const int MostFiles = 10_000;

    /// <summary>A part's header with the Hive folders that its file lies in, such as "year=2024/site=a".</summary>
    public const string PartitionHeader = "Plumb-Partition";

    private const int LongestPartition = 4096;

    public static string TooManyFiles => $"a job may upload at most {MostFiles} files; put more under the data root";

    /// <summary>A header is ASCII. The rest is escaped as Hive escapes it, and so needs no undoing here.</summary>
    public static string AsHeader(string partition) => string.Concat(partition.EnumerateRunes().Select(Escaped));

    /// <summary>Refuses what is no partition.</summary>
    public static string PartitionIn(string header, string label)
    {
        if (header.Length <= LongestPartition && Array.TrueForAll(header.Split('/'), Shard.IsPartitionFolder))
            return header;
        throw new InvalidInputException(
            $"{label}: {PartitionHeader} takes folders such as year=2024/site=a, not {header.Quoted()}");
    }

    private static string Escaped(Rune letter) =>
        letter.Value is > ' ' and <= '~' ? letter.ToString() : Uri.EscapeDataString(letter.ToString());
}
