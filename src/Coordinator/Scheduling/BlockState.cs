namespace Plumb.Coordinator.Scheduling;

/// <summary>A block serves rounds from its holder while it is loaded on its target, so a move stops no job.</summary>
internal sealed class BlockState
{
    /// <summary>The node that has it.</summary>
    public long? Holder { get; set; }

    /// <summary>The node that should have it.</summary>
    public long? Target { get; set; }

    /// <summary>The node that is taking it, which was its target when that began.</summary>
    public long? LoadingOn { get; set; }

    /// <summary>No node has it, and none is going to.</summary>
    public bool IsStranded => Holder is null && Target is null && LoadingOn is null;

    /// <summary>It is where it should be, and not on its way elsewhere.</summary>
    public bool IsSettled => Holder is not null && Holder == Target && LoadingOn is null;

    public void RemoveNode(long node)
    {
        if (Holder == node)
            Holder = null;
        if (Target == node)
            Target = null;
        if (LoadingOn == node)
            LoadingOn = null;
    }
}
