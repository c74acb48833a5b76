using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// Random numbers addressed by position: number i is output i of the SplitMix64 generator seeded with the key.
/// Anyone can compute any of them, in any order.
/// </summary>
internal readonly record struct PositionalRandom(ulong Key)
{
    // These, and the shifts in Mix, are SplitMix64's. Gamma is 2⁶⁴ over the golden ratio.
    private const ulong Gamma = 0x9E3779B97F4A7C15;
    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;

    // Under the sign and exponent of 1.0, any 52 bits make a number in [1, 2).
    private const ulong BitsOfOne = 0x3FF0000000000000;
    private const int SignAndExponentBits = 12;

    /// <summary>One of the unrelated streams of a seed.</summary>
    public static PositionalRandom Stream(long seed, int stream) =>
        new(Mix(Mix((ulong)seed + Gamma) + ((ulong)stream * Gamma)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * FirstMultiplier;
        z = (z ^ (z >> 27)) * SecondMultiplier;
        return z ^ (z >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits(long position) => Mix(Key + (((ulong)position + 1) * Gamma));

    /// <summary>Uniform on [−1, 1).</summary>
    public double Uniform(long position)
    {
        double oneToTwo = BitConverter.UInt64BitsToDouble((Bits(position) >> SignAndExponentBits) | BitsOfOne);
        return (2 * oneToTwo) - 3;
    }

    /// <summary>
    /// The numbers at first, first + step, …: standard normal, or else as <see cref="Uniform"/> gives them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<double> target, long first, long step, bool gaussian)
    {
        // The runtime splits these registers where the processor's are narrower.
        Vector512<ulong> state = Vector512.Create(Key + (((ulong)first + 1) * Gamma))
            + (Vector512<ulong>.Indices * ((ulong)step * Gamma));
        Vector512<ulong> advance = Vector512.Create((ulong)step * Gamma * (ulong)Vector512<ulong>.Count);
        for (int i = 0; i < target.Length; i += Vector512<ulong>.Count, state += advance)
        {
            // Mix, in every lane.
            Vector512<ulong> z = (state ^ (state >>> 30)) * FirstMultiplier;
            z = (z ^ (z >>> 27)) * SecondMultiplier;
            z ^= z >>> 31;
            Vector512<double> values = gaussian ? BoxMuller(z) : (OneToTwo(z) * 2) - Vector512.Create(3.0);
            if (target.Length - i >= Vector512<double>.Count)
            {
                values.CopyTo(target[i..]);
                continue;
            }

            for (int lane = 0; i + lane < target.Length; lane++)
                target[i + lane] = values[lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> OneToTwo(Vector512<ulong> bits) =>
        ((bits >>> SignAndExponentBits) | Vector512.Create(BitsOfOne)).AsDouble();

    /// <summary>
    /// √(−2·ln u)·cos(π·v), where the high half of the bits gives u in (0, 1], and the low half v in [0, 1).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<double> BoxMuller(Vector512<ulong> bits)
    {
        Vector512<double> u = Vector512.Create(2.0) - OneToTwo(bits >>> 32 << 32);
        Vector512<double> radius = Vector512.Sqrt(Vector512.Log(u) * -2);
        return radius * Vector512.Cos((OneToTwo(bits << 32) - Vector512<double>.One) * Math.PI);
    }
}
