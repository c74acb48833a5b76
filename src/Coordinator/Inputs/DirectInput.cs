using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Inputs;

/// <summary>The body of a direct request, which lasts as long as the request does.</summary>
/// <param name="Record">Its upload; or, if the bytes are here, only its label and whether it is JSON.</param>
/// <param name="Bytes">A small .npy file or JSON array, which never touches the disk.</param>
internal sealed record DirectInput(InputRecord Record, ArraySegment<byte>? Bytes = null);
