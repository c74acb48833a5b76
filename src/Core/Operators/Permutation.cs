using System.Numerics;
using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>
/// A random permutation of 0 … size − 1 that is never stored: a Feistel network on the bits of an index, applied again
/// until it lands in range.
/// </summary>
internal readonly struct Permutation(long size, PositionalRandom random)
{
    /// <summary>The usual count for a Feistel network to look random. Each has every fourth random number.</summary>
    private const int Stages = 4;

    /// <summary>Enough for every index, and at least one for each half.</summary>
    private readonly int _bits = Math.Max(2, BitOperations.Log2((ulong)Math.Max(1, size - 1)) + 1);

    public long this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int lowBits = _bits / 2;
            long lowMask = (1L << lowBits) - 1;
            long highMask = (1L << (_bits - lowBits)) - 1;
            do
            {
                long low = index & lowMask;
                long high = index >> lowBits;
                low ^= (long)random.Bits(Stages * high) & lowMask;
                high ^= (long)random.Bits((Stages * low) + 1) & highMask;
                low ^= (long)random.Bits((Stages * high) + 2) & lowMask;
                high ^= (long)random.Bits((Stages * low) + 3) & highMask;
                index = (high << lowBits) | low;
            }
            while (index >= size);
            return index;
        }
    }
}
