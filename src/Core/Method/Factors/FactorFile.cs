using System.IO.Hashing;
using System.Runtime.InteropServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The factor file, little-endian: the magic, the version, the header and its XXH3 checksum; then the row exponents,
/// the pivots, the triangles R and V by columns, and the checksum of all before it. Every version stays readable.
/// </summary>
internal sealed class FactorFile
{
    private const long Version = 1;

    private readonly Stream _stream;
    private readonly XxHash3 _checksum = new();

    private FactorFile(Stream stream) => _stream = stream;

    private static ReadOnlySpan<byte> Magic => "PLUMBFAC"u8;

    public static void Write(Factor factor, Stream stream)
    {
        Fingerprint fingerprint = factor.Fingerprint
            ?? throw new InvalidOperationException("Only a factor with a fingerprint can be written.");
        FactorFile file = new(stream);
        file.Put(Magic);
        file.Put([Version]);
        file.Put([new FactorHeader(factor, fingerprint)]);
        file.PutChecksum();

        file.Put<int>(factor.P.Exponents);
        file.Put<int>(factor.P.Pivots);
        file.Put(factor.P.R);
        if (factor.Y is { } y)
            file.Put(y.V);
        file.PutChecksum();
    }

    /// <summary>Throws <see cref="InvalidInputException"/> for a damaged or unknown file.</summary>
    public static Factor Read(Stream stream)
    {
        FactorFile file = new(stream);
        FactorHeader header = file.GetHeader();
        int m = (int)header.M;
        int[] exponents = file.Get<int>(m);
        int[] pivots = file.Get<int>(m);
        Triangle r = file.GetTriangle((int)header.Rank, header.Field);
        InverseGram? y = header.HasY ? new(file.GetTriangle(r.Order, r.Field)) : null;
        file.VerifyChecksum();
        if (!pivots.Order().SequenceEqual(Enumerable.Range(0, m)))
            throw Damaged("the factor file's pivots are damaged");
        return header.ToFactor(new(exponents, pivots, (int)header.ZeroRows, r), y);
    }

    private static InvalidInputException Damaged(string cause) => new(Role.Factor, cause);

    private void Put<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        _checksum.Append(MemoryMarshal.AsBytes(values));
        _stream.Write(MemoryMarshal.AsBytes(values));
    }

    private void Put(Triangle triangle)
    {
        for (int j = 0; j < triangle.Order; j++)
            Put<double>(triangle.Column(j));
    }

    private void PutChecksum() => Put([_checksum.GetCurrentHashAsUInt64()]);

    private FactorHeader GetHeader()
    {
        if (!Get<byte>(Magic.Length).AsSpan().SequenceEqual(Magic))
            throw Damaged("not a factor file");
        long version = Get<long>(1)[0];
        if (version != Version)
            throw Damaged($"the factor file has version {version}, and this Plumb reads up to {Version}");

        FactorHeader header = Get<FactorHeader>(1)[0];
        VerifyChecksum();
        return header.IsSound ? header : throw Damaged("the factor file's header is damaged");
    }

    private T[] Get<T>(int count)
        where T : unmanaged
    {
        var values = new T[count];
        Fill(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private Triangle GetTriangle(int order, Field field)
    {
        // A short file is refused before gigabytes are allocated for it.
        long storedBytes = order * (order + 1L) / 2 * (int)field * sizeof(double);
        if (_stream.CanSeek && _stream.Length - _stream.Position < storedBytes)
            throw Damaged("the factor file is truncated");

        Triangle triangle = new(LongArray.Allocate<double>((long)order * order * (int)field), order, order, field);
        for (int j = 0; j < order; j++)
            Fill(MemoryMarshal.AsBytes(triangle.Column(j)));
        return triangle;
    }

    private void Fill(Span<byte> bytes)
    {
        if (_stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw Damaged("the factor file is truncated");
        _checksum.Append(bytes);
    }

    private void VerifyChecksum()
    {
        ulong expected = _checksum.GetCurrentHashAsUInt64();
        if (Get<ulong>(1)[0] != expected)
            throw Damaged("the factor file is damaged: its checksum does not match");
    }
}
