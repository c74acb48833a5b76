using System.IO.Hashing;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The factor file, little-endian: the magic, the version, a fixed header, its XXH3 checksum, then the row exponents, the pivots,
/// the triangles R and V by columns, and the checksum of everything before it. Every version stays readable.
/// </summary>
internal sealed class FactorFormat(Stream stream)
{
    private const int Version = 1;

    private readonly XxHash3 _checksum = new();

    private static ReadOnlySpan<byte> Magic => "PLUMBFAC"u8;

    public static void Write(Factor factor, Stream stream)
    {
        Fingerprint print = factor.Fingerprint ?? throw new InvalidOperationException("Only a factor with a fingerprint can be written.");
        (Preconditioner p, FactorOptions options) = (factor.P, factor.Options);
        FactorFormat file = new(stream);
        file.Put(Magic);
        file.Put<long>([Version, p.M, p.Rank, p.ZeroRows, (int)p.R.Field, factor.V is null ? 0 : 1, factor.IsPlain ? 1 : 0, (int)options.Sketch, options.SketchSize ?? 0, options.Seed]);
        file.Put<ulong>([(ulong)print.N, print.Matrix, print.LongScaling, print.ShortSide]);
        file.Put<double>(
        [
            factor.Equilibrated.Norm, factor.Equilibrated.InverseNorm, factor.Original.Norm, factor.Original.InverseNorm,
            factor.PreconditionedCondition, factor.Contraction, options.RankTolerance ?? double.NaN,
        ]);
        file.Put([file._checksum.GetCurrentHashAsUInt64()]);
        file.Put<int>(p.Exponents);
        file.Put<int>(p.Pivots);
        file.Put(p.R);
        if (factor.V is { } v)
            file.Put(v);
        file.Put([file._checksum.GetCurrentHashAsUInt64()]);
    }

    public static Factor Read(Stream stream)
    {
        FactorFormat file = new(stream);
        if (!file.Get<byte>(Magic.Length).AsSpan().SequenceEqual(Magic))
            throw Damaged("not a factor file");
        long version = file.Get<long>(1)[0];
        if (version != Version)
            throw Damaged($"the factor file has version {version}, and this Plumb reads up to {Version}");
        long[] header = file.Get<long>(9);
        ulong[] print = file.Get<ulong>(4);
        double[] figures = file.Get<double>(7);
        file.Verify();
        (long m, long rank, long zeroRows, Field field, bool hasY) = (header[0], header[1], header[2], (Field)header[3], header[4] != 0);
        if (m is < 1 or > MatrixShape.MaxShortSide || rank < 0 || rank > m || zeroRows < 0 || zeroRows > m - rank || !Enum.IsDefined(field) || !Enum.IsDefined((SketchKind)header[6]))
            throw Damaged("the factor file's header is damaged");

        int[] exponents = file.Get<int>((int)m), pivots = file.Get<int>((int)m);
        Triangle r = file.GetTriangle((int)rank, field);
        Triangle? v = hasY ? file.GetTriangle((int)rank, field) : null;
        file.Verify();
        if (!pivots.Order().SequenceEqual(Enumerable.Range(0, (int)m)))
            throw Damaged("the factor file's pivots are damaged");
        return new Factor
        {
            P = new(exponents, pivots, (int)zeroRows, r),
            V = v,
            IsPlain = header[5] != 0,
            Options = new() { Sketch = (SketchKind)header[6], SketchSize = (int)header[7], Seed = header[8], RankTolerance = double.IsNaN(figures[6]) ? null : figures[6] },
            Fingerprint = new((long)print[0], print[1], print[2], print[3]),
            Equilibrated = new(figures[0], figures[1]),
            Original = new(figures[2], figures[3]),
            PreconditionedCondition = figures[4],
            Contraction = figures[5],
        };
    }

    private static InvalidInputException Damaged(string cause) => new(Role.Factor, cause);

    private void Put<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        _checksum.Append(MemoryMarshal.AsBytes(values));
        stream.Write(MemoryMarshal.AsBytes(values));
    }

    private void Put(Triangle triangle)
    {
        for (int j = 0; j < triangle.Order; j++)
            Put<double>(triangle.Column(j));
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
        if (stream.CanSeek && stream.Length - stream.Position < order * (order + 1L) / 2 * (int)field * sizeof(double))
            throw Damaged("the factor file is truncated");
        Triangle triangle = new(LongArray.Allocate<double>((long)order * order * (int)field), order, order, field);
        for (int j = 0; j < order; j++)
            Fill(MemoryMarshal.AsBytes(triangle.Column(j)));
        return triangle;
    }

    private void Fill(Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw Damaged("the factor file is truncated");
        _checksum.Append(bytes);
    }

    private void Verify()
    {
        ulong expected = _checksum.GetCurrentHashAsUInt64();
        if (Get<ulong>(1)[0] != expected)
            throw Damaged("the factor file is damaged: its checksum does not match");
    }
}
