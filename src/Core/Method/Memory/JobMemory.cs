using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>The memory that a job needs in the process that factors.</summary>
internal static class JobMemory
{
    /// <summary>Small jobs do not ask how much there is, since that slows their start.</summary>
    private const long AlwaysFitsBytes = 32 << 20;

    /// <summary>
    /// The large rounds of a job's first attempt, for their sizes alone: a broadcast is there, but is empty.
    /// </summary>
    public static List<(Round Round, long BroadcastLength)> LargeRounds(JobPlan plan, bool hasFactor)
    {
        PlannedRounds rounds = new(plan);
        return [.. hasFactor ? [] : rounds.OfFactoring(Strategy.Choose(plan)), .. rounds.OfApplying()];
    }

    /// <summary>Linux grants memory that it does not have, and later kills the process without a word.</summary>
    public static void RefuseIfTooLarge(JobPlan plan)
    {
        long needed = LeastBytes(plan);
        if (needed <= AlwaysFitsBytes)
            return;
        long available = MachineMemory.LimitBytes;
        if (needed > available)
        {
            throw new InvalidInputException(
                Role.Matrix,
                $"a short side of {plan.M} needs at least {needed >> 20} MiB of memory, "
                + $"but this process has {available >> 20} MiB");
        }
    }

    /// <summary>The sketch, R and its inverse.</summary>
    private static long LeastBytes(JobPlan plan)
    {
        long l = Math.Min(plan.N, SketchSize.Usual(plan));
        long rowsOfR = Math.Min(l, plan.M);
        return (l + (2 * rowsOfR)) * plan.M * (int)plan.Matrix.Field * sizeof(double);
    }
}
