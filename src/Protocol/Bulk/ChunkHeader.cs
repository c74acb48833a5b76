using System.Runtime.InteropServices;

namespace Plumb.Protocol;

/// <summary>
/// What goes before each chunk on a bulk connection, little-endian like the numbers in the payloads. The envelope's
/// head follows in its first chunk, and then the chunk's share of the payload.
/// </summary>
/// <param name="PayloadBytes">The length of the envelope's whole payload, or <see cref="Frame.NoPayload"/>.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ChunkHeader(long Channel, long Call, long PayloadBytes, int HeadBytes, int DataBytes)
{
    public const int Bytes = 32;
    public const int MaxHeadBytes = 1 << 20;

    /// <summary>Large enough to hide the calls to the system, and 10 ms of a slow network.</summary>
    public const int MaxDataBytes = 256 << 10;

    /// <summary>Not a real channel: an envelope here asks for a sign of life, or is one.</summary>
    public const long PingChannel = -1;

    public bool IsWellFormed => HeadBytes is >= 0 and <= MaxHeadBytes && DataBytes is >= 0 and <= MaxDataBytes;
}
