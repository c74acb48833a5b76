namespace Plumb.Protocol;

/// <summary>A message as it arrived, or a reply that is yet to be sent. Disposing frees its payload.</summary>
internal sealed record Delivery(IMessage Message, Payload? Payload = null, long Channel = 0, long Call = 0)
    : IDisposable
{
    /// <summary>Whether its sender waits for a reply.</summary>
    public bool IsRequest => Call > Envelope.NoCall;

    public void Dispose() => Payload?.Dispose();
}
