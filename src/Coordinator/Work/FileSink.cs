using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Coordinator.Work;

/// <summary>An .npy file that is filled slice by slice.</summary>
internal class FileSink : ResultSink
{
    public FileSink(string path, OutputPlan plan)
    {
        Location = path;
        var shape = MatrixShape.Dense(plan.Length, plan.Count, plan.Field, plan.IsFlat);

        // An earlier attempt of the job may have left one.
        File.Delete(path);
        try
        {
            NpySlices.Create(path, shape);
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    protected string Location { get; }

    public override void Write(long first, DenseView slice) => NpySlices.Write(Location, first, slice);

    public override IMatrixSource Open(string scratch, CancellationToken cancellation) =>
        MatrixFile.Open([new Shard(Location)], ReadOptions.Default, scratch, cancellation);

    /// <summary>Makes the finished result last. Null if it lies outside the store.</summary>
    public virtual StoredFile? Keep(StoredFiles store) => store.Adopt(Location);

    public override void Dispose() => File.Delete(Location);
}
