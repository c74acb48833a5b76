using System.Numerics;
using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>A random permutation of 0 … size − 1 that is never stored: a Feistel network, applied again until it lands in range.</summary>
internal readonly struct Permutation(long size, PositionalRandom random)
{
    private readonly int _bits = Math.Max(2, BitOperations.Log2((ulong)Math.Max(1, size - 1)) + 1);

    public long this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int lowBits = _bits / 2;
            long lowMask = (1L << lowBits) - 1, highMask = (1L << (_bits - lowBits)) - 1;
            do
            {
                long low = index & lowMask, high = index >> lowBits;
                low ^= (long)random.Bits(4 * high) & lowMask;
                high ^= (long)random.Bits((4 * low) + 1) & highMask;
                low ^= (long)random.Bits((4 * high) + 2) & lowMask;
                high ^= (long)random.Bits((4 * low) + 3) & highMask;
                index = (high << lowBits) | low;
            }
            while (index >= size);
            return index;
        }
    }
}
