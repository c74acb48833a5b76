using System.IO.Hashing;
using System.Text;
using Plumb.Formats;

namespace Plumb.Protocol;

/// <summary>A digest of shared files' partitions, names, sizes and times, which tells that none has changed.</summary>
internal static class FileStamp
{
    public static long Of(IEnumerable<Shard> shards)
    {
        string lines = string.Join('\n', shards.Select(shard => shard.Partition + Describe(new FileInfo(shard.Path))));
        return (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(lines));
    }

    private static string Describe(FileInfo file) =>
        file.Exists ? $"{file.Name}/{file.Length}/{file.LastWriteTimeUtc.Ticks}" : file.Name;
}
