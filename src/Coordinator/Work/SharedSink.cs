using Plumb.Coordinator.Engine;
using Plumb.Coordinator.State;
using Plumb.Formats;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Work;

/// <summary>
/// A file under the data root, into which each node writes its own slices. It gets its name once it is whole.
/// </summary>
internal sealed class SharedSink(DataRoot root, string path, string jobId, OutputPlan plan)
    : FileSink(root.Resolve(Draft(path, jobId)), plan)
{
    public override OutputTarget Target => new OutputTarget.Shared(Draft(path, jobId));

    public override StoredFile? Keep(StoredFiles store)
    {
        using (FileStream file = new(Location, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite))
            file.Flush(flushToDisk: true);
        string target = root.Resolve(path);
        File.Move(Location, target, overwrite: true);
        FolderSync.FlushParentOf(target);
        return null;
    }

    /// <summary>A hidden file in the same folder, so that the move is atomic.</summary>
    private static string Draft(string path, string jobId)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        return Path.Combine(folder, $".{Path.GetFileName(path)}.{jobId}.part");
    }
}
