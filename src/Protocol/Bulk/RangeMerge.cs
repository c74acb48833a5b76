namespace Plumb.Protocol;

/// <summary>Carries out a <see cref="MergeRange"/>, on a node or on the coordinator. It blocks its thread.</summary>
internal static class RangeMerge
{
    /// <param name="ask">Sends the request to the node at that address.</param>
    public static Payload Run(
        MergeRange order,
        Func<BulkAddress, FetchRange, PendingReply> ask,
        CancellationToken cancellation)
    {
        long rangeBytes = order.Range.Length * order.Range.Limbs * sizeof(double);
        long window = Math.Max(1, Sharing.MaxTravellingBytes / rangeBytes);
        Queue<(HeldRun Run, PendingReply Reply)> travelling = new();
        using TreeFold fold = new(order.Range.Merge);
        try
        {
            foreach (HeldRun run in order.Runs)
            {
                if (travelling.Count == window)
                    FoldOldest();
                travelling.Enqueue((run, ask(run.Holder, new(order.Request, run.Blocks, order.Range))));
            }
            while (travelling.Count > 0)
                FoldOldest();
            return fold.Take(new(0, order.Runs.Sum(run => run.Blocks.Count)));
        }
        finally
        {
            foreach ((_, PendingReply reply) in travelling)
                reply.Dispose();
        }

        void FoldOldest()
        {
            (HeldRun run, PendingReply reply) = travelling.Dequeue();
            using (reply)
                fold.Add(run.Blocks, reply.WaitForPayload(cancellation, rangeBytes, $"the node on {run.Holder.Host}"));
        }
    }
}
