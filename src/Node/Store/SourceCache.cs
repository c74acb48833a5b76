using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Node.Settings;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>The shared files and operators that the node has open. One stays open for a while after use, since opening text means parsing it.</summary>
internal sealed class SourceCache(NodeOptions options, string spoolFolder) : IDisposable
{
    private const int IdleTicks = 20;

    private readonly Dictionary<(SourceAddress, long), Entry> _entries = [];

    public DataRoot Root => options.DataRoot ?? throw new ClusterException("it was started without --data-root, so it cannot use shared files");

    /// <param name="stamp">What the files' stamp was when they were first described; null if this is that time.</param>
    public Lease Open(SourceAddress address, long? stamp, CancellationToken cancellation)
    {
        (IReadOnlyList<string> shards, long found) = Stat(address, stamp);
        Entry? entry;
        lock (_entries)
        {
            if (!_entries.TryGetValue((address, found), out entry))
                _entries[(address, found)] = entry = new();
            (entry.Users, entry.IdleTicks) = (entry.Users + 1, 0);
        }

        try
        {
            lock (entry)
            {
                entry.Source ??= address.ReadOptions is { } json
                    ? MatrixFile.Open(shards, ReadOptionsFor(json, address.Name, shards.Count), spoolFolder, cancellation)
                    : options.Operators.Open(address.Name);
            }

            return new(entry.Source, found, () => Stat(address, found), () => Leave(entry));
        }
        catch
        {
            Leave(entry);
            throw;
        }
    }

    public void Tick() => Close(entry => ++entry.IdleTicks > IdleTicks, WorkThreads.Start);

    public void Dispose() => Close(_ => true, dispose => dispose());

    /// <summary>A block that is loaded again from a changed file would give a wrong answer with no sign of it.</summary>
    private (IReadOnlyList<string> Shards, long Stamp) Stat(SourceAddress address, long? expected)
    {
        if (address.ReadOptions is null)
            return ([], 0);
        IReadOnlyList<string> shards = Root.Expand(address.Name);
        IEnumerable<string> lines = shards.Select(shard => new FileInfo(shard)).Select(file => file.Exists ? $"{file.Name}/{file.Length}/{file.LastWriteTimeUtc.Ticks}" : file.Name);
        long stamp = (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        return expected is null || expected == stamp
            ? (shards, stamp)
            : throw new InvalidInputException($"{address.Name}: the file has changed since the cluster first read it, or the nodes' data roots are not one shared folder");
    }

    private ReadOptions ReadOptionsFor(string json, string name, int shards)
    {
        ReadOptions given = JsonSerializer.Deserialize<ReadOptions>(json) ?? ReadOptions.Default;
        return given with { Threads = options.Threads, DisplayName = given.DisplayName ?? (shards == 1 ? name : null) };
    }

    private void Leave(Entry entry)
    {
        lock (_entries)
            entry.Users--;
    }

    private void Close(Func<Entry, bool> isDue, Action<Action> run)
    {
        lock (_entries)
        {
            foreach (var (key, entry) in _entries)
            {
                if (entry.Users == 0 && isDue(entry) && _entries.Remove(key) && entry.Source is { } source)
                    run(source.Dispose);
            }
        }
    }

    public sealed class Lease(IMatrixSource source, long stamp, Action checkUnchanged, Action release) : IDisposable
    {
        public IMatrixSource Source => source;

        public long Stamp => stamp;

        /// <summary>The given columns as a piece, from files that did not change while they were read.</summary>
        public Payload Read(Axis axis, (long First, long Count) columns, bool asDense)
        {
            Payload piece = PieceCodec.Encode(source, axis, columns, asDense);
            checkUnchanged();
            return piece;
        }

        public void Dispose() => release();
    }

    private sealed class Entry
    {
        public IMatrixSource? Source { get; set; }

        public int Users { get; set; }

        public int IdleTicks { get; set; }
    }
}
