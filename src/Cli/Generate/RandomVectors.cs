using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Cli.Generate;

internal static class RandomVectors
{
    /// <summary>Math.NET fills only arrays. The size is fixed, since it decides what a seed gives.</summary>
    private const int BatchSize = 4096;

    /// <summary>One standard normal vector in each column; without a count, one flat vector.</summary>
    public static DenseData Generate(long length, long? count, Field field, long seed)
    {
        Storage storage = Storage.Allocate(length * (count ?? 1) * (int)field * sizeof(double));
        LongArray<double> values = storage.As<double>();
        Xoshiro256StarStar random = new(seed.GetHashCode(), threadSafe: false);
        double[] batch = new double[BatchSize];
        for (long start = 0; start < values.Length; start += batch.Length)
        {
            Normal.Samples(random, batch, 0, 1);
            int taken = (int)Math.Min(batch.Length, values.Length - start);
            batch.AsSpan(0, taken).CopyTo(values.Span(start, taken));
        }

        return new(DenseView.ColumnMajor(values, field, length, count ?? 1), storage) { IsFlat = count is null };
    }
}
