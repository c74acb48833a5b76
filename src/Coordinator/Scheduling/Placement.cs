namespace Plumb.Coordinator.Scheduling;

/// <summary>A node that may take blocks of a matrix.</summary>
/// <param name="OtherBytes">What it is to hold of other matrices.</param>
/// <param name="MaxBlocks">Less than all, if it has failed to take one more.</param>
internal sealed record Candidate(long Node, long MemoryBytes, long OtherBytes, int MaxBlocks);

/// <summary>Shares a matrix's blocks among nodes in proportion to their memory, and moves as few as that allows.</summary>
internal static class Placement
{
    /// <summary>Each block's node, or null where no candidate can take it.</summary>
    public static long?[] Plan(IReadOnlyList<long?> current, IReadOnlyList<Candidate> candidates)
    {
        Dictionary<long, int> quotas = Quotas(current, candidates);
        long?[] plan = new long?[current.Count];
        for (int block = 0; block < plan.Length; block++)
        {
            if (current[block] is { } node && quotas.GetValueOrDefault(node) > 0)
                (plan[block], quotas[node]) = (node, quotas[node] - 1);
        }

        // Neighbours go to one node, which can then merge their partial results before it sends them.
        Queue<long> vacancies = new(candidates.SelectMany(candidate => Enumerable.Repeat(candidate.Node, quotas[candidate.Node])));
        for (int block = 0; block < plan.Length && vacancies.Count > 0; block++)
            plan[block] ??= vacancies.Dequeue();
        return plan;
    }

    /// <summary>Each block goes to the node that it fills least; in a tie, to one that need not load it, then to the emptiest.</summary>
    private static Dictionary<long, int> Quotas(IReadOnlyList<long?> current, IReadOnlyList<Candidate> candidates)
    {
        Dictionary<long, int> held = current.OfType<long>().CountBy(node => node).ToDictionary();
        Dictionary<long, int> quotas = candidates.ToDictionary(candidate => candidate.Node, _ => 0);
        PriorityQueue<Candidate, (double, bool, double, long)> next = new();
        foreach (Candidate candidate in candidates)
            Offer(candidate);
        for (int given = 0; given < current.Count && next.TryDequeue(out Candidate? candidate, out _); given++)
        {
            quotas[candidate.Node]++;
            Offer(candidate);
        }

        return quotas;

        void Offer(Candidate candidate)
        {
            int quota = quotas[candidate.Node];
            double memory = candidate.MemoryBytes;
            if (quota < candidate.MaxBlocks)
                next.Enqueue(candidate, ((quota + 0.5) / memory, quota >= held.GetValueOrDefault(candidate.Node), candidate.OtherBytes / memory, candidate.Node));
        }
    }
}
