namespace Plumb.Formats;

/// <summary>
/// Holds back the notes on an input's shards, of which there may be thousands, and tells each kind once when disposed.
/// </summary>
internal sealed class ShardNotes(Action<string>? listener) : IDisposable
{
    /// <summary>One file may get several notes of a kind, each on another column. They are counted apart.</summary>
    private readonly OrderedDictionary<(string Kind, int Repeat), Tally> _tallies = [];
    private readonly Dictionary<(string File, string Kind), int> _repeats = [];
    private readonly Lock _gate = new();
    private bool _isTold;

    public void Add(string file, string kind, string note)
    {
        lock (_gate)
        {
            if (_isTold)
            {
                listener?.Invoke($"{file}: {note}");
                return;
            }

            int repeat = _repeats.GetValueOrDefault((file, kind));
            _repeats[(file, kind)] = repeat + 1;
            Tally tally = _tallies.GetValueOrDefault((kind, repeat)) ?? new Tally(file, note, Files: 0);
            _tallies[(kind, repeat)] = tally with { Files = tally.Files + 1 };
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isTold = true;
            foreach ((string file, string note, int files) in _tallies.Values)
                listener?.Invoke(files == 1 ? $"{file}: {note}" : $"{file} (the first of {files} such files): {note}");
            _tallies.Clear();
        }
    }

    private sealed record Tally(string FirstFile, string FirstNote, int Files);
}
