using System.Runtime.ExceptionServices;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Work;

/// <summary>Where a result goes. Disposing removes whatever was not taken out of it.</summary>
internal abstract class ResultSink : IDisposable
{
    /// <summary>For a long result, which the nodes deliver.</summary>
    public virtual OutputTarget Target => new OutputTarget.Streamed(Deliver);

    /// <summary>Why a slice from a node could not be written. The job itself hears of it only as that node's failure.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>Takes Count×length values as the entries from <paramref name="first"/> on.</summary>
    public abstract void Write(long first, DenseView slice);

    public abstract void Dispose();

    private void Deliver(long first, DenseView slice)
    {
        try
        {
            Write(first, slice);
        }
        catch (Exception error)
        {
            Failure = ExceptionDispatchInfo.Capture(error);
            throw;
        }
    }
}

/// <summary>A result that is sent at once, and small enough for memory.</summary>
internal sealed class MemorySink : ResultSink
{
    private readonly DenseView _values;

    public MemorySink(OutputPlan plan)
    {
        Storage storage = Storage.Allocate(plan.Bytes);
        _values = plan.In(storage);
        Result = plan.ForUser(_values, storage);
    }

    public DenseData Result { get; }

    public override void Write(long first, DenseView slice) => slice.CopyTo(_values.SliceColumns(first, slice.Columns));

    public override void Dispose() => Result.Dispose();
}

/// <summary>An .npy file that is filled slice by slice.</summary>
internal class FileSink : ResultSink
{
    public FileSink(string path, OutputPlan plan)
    {
        Location = path;
        File.Delete(path);
        try
        {
            NpySlices.Create(path, new(plan.Length, plan.Count, plan.Field, MatrixKind.Dense, plan.Length * plan.Count, plan.IsFlat));
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    public string Location { get; }

    public override void Write(long first, DenseView slice) => NpySlices.Write(Location, first, slice);

    /// <summary>Makes the finished result last. Null if it lies outside the store.</summary>
    public virtual StoredFile? Keep(StoredFiles store) => store.Adopt(Location);

    public override void Dispose() => File.Delete(Location);
}

/// <summary>A file under the data root, into which each node writes its own slices. It gets its name once it is whole.</summary>
internal sealed class SharedSink(DataRoot root, string path, string jobId, OutputPlan plan) : FileSink(root.Resolve(Draft(path, jobId)), plan)
{
    public override OutputTarget Target => new OutputTarget.Shared(Draft(path, jobId));

    public override StoredFile? Keep(StoredFiles store)
    {
        using (FileStream file = new(Location, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite))
            file.Flush(flushToDisk: true);
        File.Move(Location, root.Resolve(path), overwrite: true);
        return null;
    }

    private static string Draft(string path, string jobId) => Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.{jobId}.part");
}
