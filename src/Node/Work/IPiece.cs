using Plumb.Data;

namespace Plumb.Node.Work;

/// <summary>A piece of a matrix on this node. Any number of work threads may use it at once.</summary>
internal interface IPiece : IDisposable
{
    /// <summary>Whether using it takes no further memory.</summary>
    bool IsResident { get; }

    /// <summary>Lends its columns for the length of the call.</summary>
    void Use(Action<MatrixData> work);

    /// <summary>Disposes it at the end of the node's life. What is kept for the next one stays on disk.</summary>
    void Suspend() => Dispose();
}
