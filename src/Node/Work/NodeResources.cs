using Plumb.Node.Settings;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>What lasts from one life of a node to the next.</summary>
/// <param name="Kept">Null without a state directory.</param>
internal sealed record NodeResources(
    NodeOptions Options,
    PieceStore Store,
    SourceCache Sources,
    KeptFolder? Kept,
    BulkListener Listener);
