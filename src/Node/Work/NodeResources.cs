using Plumb.Node.Settings;
using Plumb.Node.Store;

namespace Plumb.Node.Work;

/// <summary>What lasts from one life of a node to the next.</summary>
internal sealed record NodeResources(NodeOptions Options, PieceStore Store, SourceCache Sources);
