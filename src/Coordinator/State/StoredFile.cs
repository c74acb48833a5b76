namespace Plumb.Coordinator.State;

/// <summary>
/// A file of the <see cref="StoredFiles"/>, which never changes. Checksum is its XXH3, in hexadecimal.
/// </summary>
internal sealed record StoredFile(string Name, long Bytes, string Checksum);
