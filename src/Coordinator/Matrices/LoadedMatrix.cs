using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Method;

namespace Plumb.Coordinator.Matrices;

/// <summary>A matrix on the nodes, the source from which they get it again, and its factor.</summary>
internal sealed record LoadedMatrix(OpenedInput Source, HeldMatrix Held, Factor Factor);
