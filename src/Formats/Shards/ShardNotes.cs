namespace Plumb.Formats;

/// <summary>Passes the shards' notes on, but counts the repeats of one, since a table may have thousands.</summary>
internal sealed class ShardNotes(ReadContext whole)
{
    /// <summary>A note is told of so many shards by name.</summary>
    private const int NamedShards = 3;

    private readonly OrderedDictionary<string, int> _counts = [];

    /// <summary>The context of one shard.</summary>
    public ReadContext For(string name) =>
        whole with { Name = name, Options = whole.Options with { OnNote = note => Hear(name, note) } };

    public void TellCounts()
    {
        foreach ((string note, int count) in _counts.Where(pair => pair.Value > NamedShards))
            whole.Note($"in {count - NamedShards} more of the shards: {note}");
    }

    private void Hear(string name, string namedNote)
    {
        string note = namedNote[$"{name}: ".Length..];
        lock (_counts)
        {
            _counts[note] = _counts.GetValueOrDefault(note) + 1;
            if (_counts[note] <= NamedShards)
                whole.Options.OnNote?.Invoke(namedNote);
        }
    }
}
