using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>The ways by which data comes and goes in one life of a node.</summary>
/// <param name="Session">This node's own.</param>
/// <param name="Coordinator">The bulk path, or else the Akka link.</param>
internal sealed record NodeLinks(long Session, Peer Coordinator, Neighbours Neighbours);
