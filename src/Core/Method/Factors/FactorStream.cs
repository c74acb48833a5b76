using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Plumb.Method;

/// <summary>Writes or reads the numbers of a factor file, and keeps the XXH3 checksum of all so far.</summary>
internal sealed class FactorStream(Stream stream)
{
    private readonly XxHash3 _checksum = new();

    public static InvalidInputException Damaged(string cause) => new(Role.Factor, cause);

    public void Put<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        _checksum.Append(MemoryMarshal.AsBytes(values));
        stream.Write(MemoryMarshal.AsBytes(values));
    }

    public void PutChecksum() => Put([_checksum.GetCurrentHashAsUInt64()]);

    public T[] Get<T>(int count)
        where T : unmanaged
    {
        var values = new T[count];
        Fill<T>(values);
        return values;
    }

    public void Fill<T>(Span<T> values)
        where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw Damaged("the factor file is truncated");
        _checksum.Append(bytes);
    }

    /// <summary>A short file is refused before gigabytes are allocated for it.</summary>
    public void RequireBytes(long bytes)
    {
        if (stream.CanSeek && stream.Length - stream.Position < bytes)
            throw Damaged("the factor file is truncated");
    }

    public void VerifyChecksum()
    {
        ulong expected = _checksum.GetCurrentHashAsUInt64();
        if (Get<ulong>(1)[0] != expected)
            throw Damaged("the factor file is damaged: its checksum does not match");
    }
}
