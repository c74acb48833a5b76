using Plumb.Protocol;

namespace Plumb.Coordinator.Scheduling;

/// <summary>A node that may take blocks of a matrix.</summary>
/// <param name="OtherBytes">What it is to hold of other matrices.</param>
/// <param name="MaxBlocks">Less than all, if it has failed to take one more.</param>
/// <param name="Offered">The blocks that it has on its disk from an earlier life.</param>
internal sealed record Candidate(
    long Node,
    long MemoryBytes,
    long OtherBytes = 0,
    int MaxBlocks = int.MaxValue,
    HashSet<int>? Offered = null);

/// <summary>
/// Shares a matrix's blocks among nodes in proportion to their memory, and moves as few as that allows.
/// </summary>
internal static class Placement
{
    /// <summary>Each block's node, or null where no candidate can take it.</summary>
    /// <param name="current">Each block's present node, if any.</param>
    /// <param name="onlyOffered">Whether no block is to be sent: each stays, or goes where it is offered.</param>
    public static long?[] Plan(IReadOnlyList<long?> current, IReadOnlyList<Candidate> candidates, bool onlyOffered)
    {
        HashSet<long?> able = [.. candidates.Select(candidate => candidate.Node)];
        ILookup<int, long?> offers = candidates
            .Where(candidate => candidate.MaxBlocks > 0)
            .SelectMany(candidate => candidate.Offered ?? [], (candidate, block) => (candidate.Node, Block: block))
            .ToLookup(offer => offer.Block, offer => (long?)offer.Node);

        // For each block, a candidate to which it need not be sent.
        long?[] homes = [.. current.Select((node, at) => able.Contains(node) ? node : offers[at].FirstOrDefault())];
        if (onlyOffered)
            return homes;

        Dictionary<long, int> room = Quotas(homes, candidates);
        long?[] plan = new long?[current.Count];

        // A block stays where it is while that node's quota lasts. Those that have no other copy come first.
        foreach (int block in Enumerable.Range(0, plan.Length).OrderBy(HasOtherCopy))
        {
            if (homes[block] is { } node && room[node] > 0)
                Give(block, node);
        }

        for (int block = 0; block < plan.Length; block++)
        {
            if (plan[block] is null && offers[block].FirstOrDefault(node => room[node!.Value] > 0) is { } offerer)
                Give(block, offerer);
        }

        // Of the rest, neighbours go to one node, which can then merge their partials before it sends them.
        Queue<long> vacancies = new(
            candidates.SelectMany(candidate => Enumerable.Repeat(candidate.Node, room[candidate.Node])));
        for (int block = 0; block < plan.Length && vacancies.Count > 0; block++)
            plan[block] ??= vacancies.Dequeue();
        return plan;

        bool HasOtherCopy(int block) => offers[block].Any(node => node != homes[block]);

        void Give(int block, long node)
        {
            plan[block] = node;
            room[node]--;
        }
    }

    /// <summary>The largest subtrees of blocks that each node has, in order. Each is one task of a round.</summary>
    public static IEnumerable<(long Node, BlockRun Blocks)> Runs(IReadOnlyList<long?> plan)
    {
        for (int block = 0; block < plan.Count;)
        {
            long? node = plan[block];
            BlockRun run = new(block, 1);
            while (run.Count < plan.Count && run.Sibling().Blocks().All(other => plan[other] == node))
                run = run.Parent();
            if (node is not null)
                yield return (node.Value, run);
            block += run.Count;
        }
    }

    /// <summary>How many blocks each node should have. They are given out one at a time, to the lowest bid.</summary>
    private static Dictionary<long, int> Quotas(long?[] current, IReadOnlyList<Candidate> candidates)
    {
        Dictionary<long, int> held = current.OfType<long>().CountBy(node => node).ToDictionary();
        Dictionary<long, int> quotas = candidates.ToDictionary(candidate => candidate.Node, _ => 0);
        PriorityQueue<Candidate, (double Fill, bool MustLoad, double OtherFill, long Node)> bids = new();
        foreach (Candidate candidate in candidates)
            BidForOneMore(candidate);
        for (int given = 0; given < current.Length && bids.Count > 0; given++)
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
