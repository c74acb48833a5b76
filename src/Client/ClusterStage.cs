namespace Plumb.Client;

/// <summary>The stages of a job, in order. It ends in one of the last three.</summary>
public enum ClusterStage
{
    /// <summary>Its files go to the coordinator, which then checks them.</summary>
    Uploading,

    /// <summary>It is accepted, and waits for its turn.</summary>
    Queued,

    /// <summary>The matrix goes to the nodes.</summary>
    Loading,

    /// <summary>The method runs, in the <see cref="ClusterProgress.Phase"/> given.</summary>
    Computing,

    /// <summary>The results go to disk.</summary>
    Storing,

    /// <summary>Its results are ready.</summary>
    Done,

    /// <summary>Waiting for it throws its error.</summary>
    Failed,

    /// <summary>Someone cancelled it.</summary>
    Cancelled,
}
