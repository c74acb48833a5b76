using Plumb.Kernels;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// This node's copy of a round's broadcast. It comes a stripe at a time, with one range for each relay. A relay gets
/// its own range from the coordinator, and so does any node whose relay fails it.
/// </summary>
/// <remarks>
/// One thread fetches, while others copy ranges out for other nodes. <c>_gate</c> guards how far they may.
/// </remarks>
internal sealed class BroadcastCopy(long job, long request, NodeLinks links) : IDisposable
{
    // A cancellation does not wake those who wait.
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    // Without relays, one range travels while the next is copied.
    private static readonly BulkAddress?[] NoRelays = [null, null];

    private readonly object _gate = new();

    // The sessions of relays that have failed, and are not waited for again.
    private readonly HashSet<long> _failed = [];
    private Payload? _values;

    // Up to this byte, its own ranges are here.
    private long _ownEnd;

    public LongArray<double> Fetch(BroadcastPlan plan, CancellationToken cancellation)
    {
        _values = new(plan.Bytes);
        BulkAddress?[] relays = plan.Relays.Length > 0 ? plan.Relays : NoRelays;
        long stripeBytes = Math.Min(plan.Bytes, Sharing.MaxTravellingBytes);
        long rangeBytes = Math.Min(Sharing.MaxRangeBytes, (stripeBytes + relays.Length - 1) / relays.Length);
        for (long start = 0; start < plan.Bytes; start += rangeBytes * relays.Length)
        {
            List<(FetchBroadcast Range, BulkAddress? Relay)> stripe = [];
            for (long i = 0, at = start; i < relays.Length && at < plan.Bytes; i++, at += rangeBytes)
                stripe.Add((new(request, at, Math.Min(rangeBytes, plan.Bytes - at)), relays[i]));

            // Its own range comes first, since the others wait for it.
            FetchStripe([.. stripe.OrderBy(part => part.Relay?.Session != links.Session)], cancellation);
        }
        return _values.Doubles;
    }

    /// <summary>One of its own ranges, as soon as that is here.</summary>
    public Payload Copy(FetchBroadcast range, CancellationToken cancellation)
    {
        lock (_gate)
        {
            while (_ownEnd < range.Start + range.Bytes)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(_gate, PollInterval);
            }
        }
        return Payload.CopyOf(_values!.Bytes.Slice(range.Start, range.Bytes));
    }

    public void Dispose() => _values?.Dispose();

    private void FetchStripe((FetchBroadcast Range, BulkAddress? Relay)[] stripe, CancellationToken cancellation)
    {
        PendingReply[] replies = [.. stripe.Select(part => Ask(part.Range, part.Relay))];
        try
        {
            foreach (((FetchBroadcast range, BulkAddress? relay), PendingReply reply) in stripe.Zip(replies))
            {
                bool hasFailed = reply.Wait(cancellation).Message is Fault;
                if (hasFailed && relay is not null)
                    _failed.Add(relay.Session);
                using PendingReply? second = hasFailed ? Ask(range, relay: null) : null;
                using Payload bytes = (second ?? reply).WaitForPayload(cancellation, range.Bytes);
                Payload.Copy(bytes.Bytes, _values!.Bytes.Slice(range.Start, range.Bytes));
                if (relay?.Session == links.Session)
                    Publish(range.Start + range.Bytes);
            }
        }
        finally
        {
            Array.ForEach(replies, reply => reply.Dispose());
        }
    }

    private PendingReply Ask(FetchBroadcast range, BulkAddress? relay) =>
        relay is null || relay.Session == links.Session || _failed.Contains(relay.Session)
            ? links.Coordinator.Ask(job, range)
            : links.Neighbours.Ask(relay, job, range);

    private void Publish(long end)
    {
        lock (_gate)
        {
            _ownEnd = end;
            Monitor.PulseAll(_gate);
        }
    }
}
