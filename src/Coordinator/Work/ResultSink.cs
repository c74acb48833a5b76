using System.Runtime.ExceptionServices;
using Plumb.Coordinator.Engine;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Coordinator.Work;

/// <summary>Where a result goes. Disposing removes whatever was not taken out of it.</summary>
internal abstract class ResultSink : IDisposable
{
    /// <summary>For a long result, which the nodes deliver.</summary>
    public virtual OutputTarget Target => new OutputTarget.Streamed(Deliver);

    /// <summary>
    /// Why a slice from a node could not be written. The job itself hears of it only as that node's failure.
    /// </summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>Takes Count×length values as the entries from <paramref name="first"/> on.</summary>
    public abstract void Write(long first, DenseView slice);

    /// <summary>The finished result, to be read while the sink lasts.</summary>
    public abstract IMatrixSource Open(string scratch, CancellationToken cancellation);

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
