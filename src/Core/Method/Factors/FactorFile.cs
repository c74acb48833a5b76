using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The factor file, little-endian: the magic, the version, the header and its XXH3 checksum; then the row exponents,
/// the pivots, the triangles R and V by columns, and the checksum of all before it. A factor in multiprecision has
/// version 2, and a <see cref="BigFactorSection"/> after that. Every version stays readable.
/// </summary>
internal static class FactorFile
{
    private const long PlainVersion = 1;
    private const long BigVersion = 2;

    private static ReadOnlySpan<byte> Magic => "PLUMBFAC"u8;

    public static void Write(Factor factor, Stream stream)
    {
        Fingerprint fingerprint = factor.Fingerprint
            ?? throw new InvalidOperationException("Only a factor with a fingerprint can be written.");
        FactorStream file = new(stream);
        file.Put(Magic);
        file.Put([factor.Big is null ? PlainVersion : BigVersion]);
        file.Put([new FactorHeader(factor, fingerprint)]);
        file.PutChecksum();

        file.Put<int>(factor.P.Exponents);
        file.Put<int>(factor.P.Pivots);
        PutTriangle(file, factor.P.R);
        if (factor.Y is { } y)
            PutTriangle(file, y.V);
        file.PutChecksum();
        if (factor.Big is { } big)
            BigFactorSection.Write(file, big);
    }

    /// <summary>Throws <see cref="InvalidInputException"/> for a damaged or unknown file.</summary>
    public static Factor Read(Stream stream)
    {
        FactorStream file = new(stream);
        long version = GetVersion(file);
        FactorHeader header = file.Get<FactorHeader>(1)[0];
        file.VerifyChecksum();
        if (!header.IsSound)
            throw FactorStream.Damaged("the factor file's header is damaged");

        int m = (int)header.M;
        int[] exponents = file.Get<int>(m);
        int[] pivots = file.Get<int>(m);
        Triangle r = GetTriangle(file, (int)header.Rank, header.Field);
        InverseGram? y = header.HasY ? new(GetTriangle(file, r.Order, r.Field)) : null;
        file.VerifyChecksum();
        if (!pivots.Order().SequenceEqual(Enumerable.Range(0, m)))
            throw FactorStream.Damaged("the factor file's pivots are damaged");

        Preconditioner p = new(exponents, pivots, (int)header.ZeroRows, r);
        return header.ToFactor(p, y) with { Big = version == BigVersion ? BigFactorSection.Read(file, p) : null };
    }

    private static void PutTriangle(FactorStream file, Triangle triangle)
    {
        for (int j = 0; j < triangle.Order; j++)
            file.Put<double>(triangle.Column(j));
    }

    private static long GetVersion(FactorStream file)
    {
        if (!file.Get<byte>(Magic.Length).AsSpan().SequenceEqual(Magic))
            throw FactorStream.Damaged("not a factor file");
        long version = file.Get<long>(1)[0];
        if (version is not (PlainVersion or BigVersion))
        {
            throw FactorStream.Damaged(
                $"the factor file has version {version}, and this Plumb reads up to {BigVersion}");
        }

        return version;
    }

    private static Triangle GetTriangle(FactorStream file, int order, Field field)
    {
        file.RequireBytes(order * (order + 1L) / 2 * (int)field * sizeof(double));
        Triangle triangle = new(LongArray.Allocate<double>((long)order * order * (int)field), order, order, field);
        for (int j = 0; j < order; j++)
            file.Fill(triangle.Column(j));
        return triangle;
    }
}
