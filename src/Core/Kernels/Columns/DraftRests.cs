using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// What rounding has taken from each entry of a draft, in one byte, as a share of the entry. With it the finished
/// result is rounded once and not twice.
/// </summary>
/// <param name="bytes">For each of the tile's columns, one for each real vector.</param>
/// <param name="vectors">The real vectors.</param>
/// <param name="first">The first of them in the group.</param>
/// <param name="columns">The tile's columns.</param>
internal readonly unsafe ref struct DraftRests(LongArray<sbyte> bytes, int vectors, int first, int columns)
{
    /// <summary>The relative error that is left.</summary>
    public const double Rounding = Unit;

    /// <summary>A rest is at most ε/2 of its entry.</summary>
    private const double Unit = Scalar.Epsilon / 2 / sbyte.MaxValue;

    private const int Lanes = VectorGroup.Padding;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(VectorGroup entries, VectorGroup rests)
    {
        Walk walk = Start(entries, rests);
        for (int j = walk.Runs; j > 0; j--, walk.Next())
        {
            int v = 0;
            for (; v + Lanes <= walk.Length; v += Lanes)
            {
                // Zero over zero converts to zero.
                Vector512<double> shares = Vector512.Load(walk.Rests + v) / Vector512.Load(walk.Entries + v);
                Vector512<long> wide = Vector512.ConvertToInt64(shares * (1 / Unit));
                Vector256<int> ints = Vector256.Narrow(wide.GetLower(), wide.GetUpper());
                Vector128<short> shorts = Vector128.Narrow(ints.GetLower(), ints.GetUpper());
                *(long*)(walk.Bytes + v) = Vector128.Narrow(shorts, shorts).AsInt64().ToScalar();
            }

            for (; v < walk.Length; v++)
                walk.Bytes[v] = (sbyte)(long)(walk.Rests[v] / walk.Entries[v] * (1 / Unit));
        }
    }

    /// <summary>What the group has beyond these vectors is left as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(VectorGroup entries, VectorGroup rests)
    {
        Walk walk = Start(entries, rests);
        for (int j = walk.Runs; j > 0; j--, walk.Next())
        {
            int v = 0;
            for (; v + Lanes <= walk.Length; v += Lanes)
            {
                Vector128<sbyte> packed = Vector128.CreateScalar(*(long*)(walk.Bytes + v)).AsSByte();
                Vector128<short> shorts = Vector128.WidenLower(packed);
                Vector256<int> ints = Vector256.WidenLower(shorts.ToVector256Unsafe());
                Vector512<double> shares = Vector512.ConvertToDouble(Vector512.WidenLower(ints.ToVector512Unsafe()));
                (shares * Unit * Vector512.Load(walk.Entries + v)).Store(walk.Rests + v);
            }

            for (; v < walk.Length; v++)
                walk.Rests[v] = walk.Bytes[v] * Unit * walk.Entries[v];
        }
    }

    private Walk Start(VectorGroup entries, VectorGroup rests)
    {
        // A lone vector's bytes lie together.
        bool isOneRun = vectors == 1 && entries.Width == 1;
        return new()
        {
            Bytes = bytes.Slice(0, (long)columns * vectors).Pointer + first,
            Entries = entries.Pointer(columns),
            Rests = rests.Pointer(columns),
            Runs = isOneRun ? 1 : columns,
            Length = isOneRun ? columns : Math.Min(entries.Width, vectors - first),
            ByteStep = vectors,
            Width = entries.Width,
        };
    }

    private struct Walk
    {
        public sbyte* Bytes;
        public double* Entries;
        public double* Rests;
        public int Runs;
        public int Length;
        public int ByteStep;
        public int Width;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Next()
        {
            Bytes += ByteStep;
            Entries += Width;
            Rests += Width;
        }
    }
}
