namespace Plumb.Protocol;

/// <summary>One end of a stream of envelopes. Any thread may call it, and no call waits for the other end.</summary>
internal interface ILink
{
    void Send(Envelope envelope);

    /// <summary>May keep it until the next envelope is sent, or the next tick, to send them as one.</summary>
    void SendWithNext(Envelope envelope) => Send(envelope);

    /// <summary>Call it at every <c>ClusterSystem.TickInterval</c>.</summary>
    /// <param name="awaitsReply">Whether silence from the other end would hold anything up.</param>
    void Tick(bool awaitsReply);

    void Close();
}
