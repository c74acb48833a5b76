using System.Text.Json;
using Plumb.Data;

namespace Plumb.Coordinator.Work;

/// <summary>The result of a direct request, to be disposed once it is sent.</summary>
internal sealed record DirectAnswer(IMatrixSource Result, JsonElement Report, ResultSink Sink) : IDisposable
{
    public void Dispose()
    {
        Result.Dispose();
        Sink.Dispose();
    }
}
