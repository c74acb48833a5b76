using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>Refuses work that <see cref="JobMemory"/> says cannot fit, and gives the sizes.</summary>
internal static class MemoryCheck
{
    /// <summary>Before a job's inputs are moved anywhere.</summary>
    public static void Require(MemoryRoom room, JobPlan plan, long bytes)
    {
        if (!room.Fits(bytes))
            throw TooLarge(room, plan, bytes);
    }

    /// <summary>Just before a job, or a stage of it, starts. It may hold some of those bytes already.</summary>
    public static void Require(WideMatrix a, long bytes, long heldBytes = 0)
    {
        if (!a.Memory.Admits(bytes, heldBytes))
            throw TooLarge(a.Memory.Room, a.Plan, bytes - heldBytes);
    }

    /// <summary>
    /// Before work that makes up for a failure. Without room that failure stands, and the driver may try another way.
    /// </summary>
    /// <param name="a">The matrix.</param>
    /// <param name="bytes">The estimate.</param>
    /// <param name="remedy">What has failed, and what needs the memory.</param>
    public static void RequireForRemedy(WideMatrix a, long bytes, string remedy)
    {
        // What the failure has left would otherwise come on top.
        if (bytes > MemoryRoom.SmallBytes)
            DeadMemory.GiveBack();
        if (!a.Memory.Admits(bytes))
            throw new NotConvergedException($"{remedy} {a.Memory.Room.Shortage(bytes)}");
    }

    private static InvalidInputException TooLarge(MemoryRoom room, JobPlan plan, long bytes)
    {
        string vectors = plan.Result is { Count: > 1 } result ? $" with {result.Count} vectors" : "";
        return new(Role.Matrix, $"a short side of {plan.M}{vectors} {room.Shortage(bytes)}");
    }
}
