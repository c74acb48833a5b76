using System.Collections.Concurrent;
using System.Text.Json;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Node.Settings;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// The shared files and operators that the node has open. One stays open for a while after use, since opening text
/// means parsing it.
/// </summary>
/// <remarks>
/// The lock on <c>_entries</c> guards that table and the counts of every entry. The lock on an entry guards only the
/// opening of its source, so that a slow file holds up no other. No thread holds both.
/// </remarks>
internal sealed class SourceCache(NodeOptions options, string spoolFolder) : IDisposable
{
    // Ten seconds, which bridges the gaps between describing a file and loading its blocks.
    private const int MaxIdleTicks = 20;

    private readonly Dictionary<(SourceAddress Address, long Stamp), Entry> _entries = [];

    public DataRoot Root => options.DataRoot
        ?? throw new ClusterException("it was started without --data-root, so it cannot use shared files");

    public static InvalidInputException Changed(string name) => new(
        $"{name}: the file has changed since the cluster first read it, "
        + "or the nodes' data roots are not one shared folder");

    /// <param name="stamp">The files' stamp when they were first described; null if this is that time.</param>
    public Lease Open(SourceAddress address, long? stamp, CancellationToken cancellation)
    {
        (IReadOnlyList<Shard> shards, long currentStamp) = FindShards(address, stamp);
        Entry entry = Enter(address, currentStamp);
        try
        {
            lock (entry)
            {
                if (entry.Source is null)
                {
                    entry.Notes.Clear();
                    entry.Source = OpenSource(address, shards, entry.Notes.Enqueue, cancellation);
                }
            }

            return new(
                address.Name,
                entry.Source,
                entry.Notes,
                currentStamp,
                checkUnchanged: () => FindShards(address, currentStamp),
                release: () => Leave(entry));
        }
        catch
        {
            Leave(entry);
            throw;
        }
    }

    /// <summary>The node's actor calls it, so the closing is left to a work thread.</summary>
    public void Tick()
    {
        lock (_entries)
        {
            foreach (var (key, entry) in _entries.Where(pair => pair.Value.Users == 0))
            {
                entry.IdleTicks++;
                if (entry.IdleTicks <= MaxIdleTicks)
                    continue;
                _entries.Remove(key);
                if (entry.Source is { } source)
                    WorkThreads.Start(source.Dispose);
            }
        }
    }

    /// <summary>A source that is still in use stays open.</summary>
    public void Dispose()
    {
        lock (_entries)
        {
            foreach (var (key, entry) in _entries.Where(pair => pair.Value.Users == 0))
            {
                _entries.Remove(key);
                entry.Source?.Dispose();
            }
        }
    }

    /// <summary>
    /// Throws if the stamp is not the one expected: a block that is loaded again from a changed file would give a
    /// wrong answer with no sign of it.
    /// </summary>
    private (IReadOnlyList<Shard> Shards, long Stamp) FindShards(SourceAddress address, long? expectedStamp)
    {
        bool isOperator = address.ReadOptions is null;
        if (isOperator)
            return ([], 0);
        IReadOnlyList<Shard> shards = Root.Expand(address.Name);
        long stamp = FileStamp.Of(shards);
        if (expectedStamp is not null && expectedStamp != stamp)
            throw Changed(address.Name);
        return (shards, stamp);
    }

    private IMatrixSource OpenSource(
        SourceAddress address,
        IReadOnlyList<Shard> shards,
        Action<string> onNote,
        CancellationToken cancellation)
    {
        if (address.ReadOptions is not { } json)
            return options.Operators.Open(address.Name);
        ReadOptions given = JsonSerializer.Deserialize<ReadOptions>(json) ?? ReadOptions.Default;
        string? displayName = given.DisplayName ?? (shards.Count == 1 ? address.Name : null);
        ReadOptions read = given with { Threads = options.Threads, DisplayName = displayName, OnNote = onNote };
        return MatrixFile.Open(shards, read, spoolFolder, cancellation);
    }

    private Entry Enter(SourceAddress address, long stamp)
    {
        lock (_entries)
        {
            if (!_entries.TryGetValue((address, stamp), out Entry? entry))
            {
                entry = new();
                _entries[(address, stamp)] = entry;
            }

            entry.Users++;
            entry.IdleTicks = 0;
            return entry;
        }
    }

    private void Leave(Entry entry)
    {
        lock (_entries)
            entry.Users--;
    }

    /// <summary>Keeps a source open until it is disposed.</summary>
    public sealed class Lease(
        string name,
        IMatrixSource source,
        IReadOnlyCollection<string> notes,
        long stamp,
        Action checkUnchanged,
        Action release) : IDisposable
    {
        public string Name => name;

        public IMatrixSource Source => source;

        /// <summary>What the readers left out or assumed.</summary>
        public IReadOnlyCollection<string> Notes => notes;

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

        public ConcurrentQueue<string> Notes { get; } = [];

        public int Users { get; set; }

        public int IdleTicks { get; set; }
    }
}
