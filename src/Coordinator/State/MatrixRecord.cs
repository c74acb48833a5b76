using System.Text.Json;
using Plumb.Api;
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
    public IEnumerable<StoredFile> Files() => Source.Files().Append(Factor);
}
