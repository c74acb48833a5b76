namespace Plumb.Coordinator.Scheduling;

/// <summary>A node that may take blocks of a matrix.</summary>
/// <param name="OtherBytes">What it is to hold of other matrices.</param>
/// <param name="MaxBlocks">Less than all, if it has failed to take one more.</param>
internal sealed record Candidate(long Node, long MemoryBytes, long OtherBytes, int MaxBlocks);

/// <summary>
/// Shares a matrix's blocks among nodes in proportion to their memory, and moves as few as that allows.
/// </summary>
internal static class Placement
{
    /// <summary>Each block's node, or null where no candidate can take it.</summary>
    /// <param name="current">Each block's present node, if any.</param>
    public static long?[] Plan(IReadOnlyList<long?> current, IReadOnlyList<Candidate> candidates)
    {
        Dictionary<long, int> room = Quotas(current, candidates);
        long?[] plan = new long?[current.Count];

        // A block stays where it is while that node's quota lasts.
        for (int block = 0; block < plan.Length; block++)
        {
            if (current[block] is { } node && room.GetValueOrDefault(node) > 0)
            {
                plan[block] = node;
                room[node]--;
            }
        }

        // Of the rest, neighbours go to one node, which can then merge their partials before it sends them.
        Queue<long> vacancies = new(
            candidates.SelectMany(candidate => Enumerable.Repeat(candidate.Node, room[candidate.Node])));
        for (int block = 0; block < plan.Length && vacancies.Count > 0; block++)
            plan[block] ??= vacancies.Dequeue();
        return plan;
    }

    /// <summary>How many blocks each node should have. They are given out one at a time, to the lowest bid.</summary>
    private static Dictionary<long, int> Quotas(IReadOnlyList<long?> current, IReadOnlyList<Candidate> candidates)
    {
        Dictionary<long, int> held = current.OfType<long>().CountBy(node => node).ToDictionary();
        Dictionary<long, int> quotas = candidates.ToDictionary(candidate => candidate.Node, _ => 0);
        PriorityQueue<Candidate, (double Fill, bool MustLoad, double OtherFill, long Node)> bids = new();
        foreach (Candidate candidate in candidates)
            BidForOneMore(candidate);
        for (int given = 0; given < current.Count && bids.Count > 0; given++)
        {
            Candidate winner = bids.Dequeue();
            quotas[winner.Node]++;
            BidForOneMore(winner);
        }

        return quotas;

        // The node that the block fills least wins; in a tie, one that need not load it, and then the emptiest.
        void BidForOneMore(Candidate candidate)
        {
            int quota = quotas[candidate.Node];
            if (quota >= candidate.MaxBlocks)
                return;
            double memory = candidate.MemoryBytes;

            // The half rounds each node's share to the nearest block (Webster's rule of apportionment).
            double fill = (quota + 0.5) / memory;
            bool mustLoad = quota >= held.GetValueOrDefault(candidate.Node);
            double otherFill = candidate.OtherBytes / memory;
            bids.Enqueue(candidate, (fill, mustLoad, otherFill, candidate.Node));
        }
    }
}
