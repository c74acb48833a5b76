using System.Text.Json;
using Plumb.Api;
using Plumb.Formats;
using Plumb.Protocol;

namespace Plumb.Coordinator.State;

/// <summary>
/// A named matrix: where it comes from, how it is cut, and its factor. Its id is that of the job that loaded it.
/// </summary>
internal sealed record MatrixRecord(
    string Name,
    string Id,
    InputRecord Source,
    Submission LoadedWith,
    Partition Partition,
    StoredFile Factor,
    JsonElement Report,
    DateTimeOffset Created)
{
    /// <summary>The <see cref="ReaderEdition"/> for which the partition and the factor hold.</summary>
    public int ReadBy { get; init; }

    /// <summary>
    /// Tells one load from any other. A client may choose a job's id twice, but each upload has a name of its own.
    /// </summary>
    public static string LastingIdOf(string jobId, InputRecord source, Submission loadedWith) =>
        jobId + JsonSerializer.Serialize(source) + JsonSerializer.Serialize(loadedWith.Read);

    /// <summary>Whether today's readers may find other entries in its files than the factor was made from.</summary>
    public bool IsStale() => ReadBy != ReaderEdition.Current && Source.HasFormat();

    public string LastingId() => LastingIdOf(Id, Source, LoadedWith);

    public string Label() => $"@{Name}";

    public ReadOptions Reading() => (LoadedWith.Read ?? ReadOptions.Default).For(Role.Matrix);

    public IEnumerable<StoredFile> Files() => Source.Files().Append(Factor);
}
