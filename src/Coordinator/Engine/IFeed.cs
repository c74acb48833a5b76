using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>A matrix or a job that answers the nodes' requests for its data, on several work threads at once.</summary>
internal interface IFeed
{
    Payload? Serve(Delivery request);

    /// <summary>Takes over data that needs no answer, on a thread that must not be held up.</summary>
    void Post(Delivery notice) => notice.Dispose();
}
