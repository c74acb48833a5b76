using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads lines that cross the ones a source is stored by, in one pass over it.</summary>
internal static class Crosswise
{
    public static MatrixData ReadSparse(IMatrixSource source, Axis stored, long start, long count, ReadContext context)
    {
        MatrixShape shape = source.Shape;
        if (shape.Along(stored) > Limits.SparseSide)
            throw context.Fault("the matrix is too long to be read across");

        // The result is wanted in memory, and the token was only for the opening of the source.
        ReadContext inMemory = context with { Stores = StoreFactory.Memory, Cancellation = default };
        using TripletStore triplets = new(shape.Field, mostEntries: null, inMemory);
        TripletBatch batch = new(shape.Field);
        foreach ((long first, SparseData lines) in SparseScan.Windows(source, stored, default))
        {
            Collect(lines, first, start, count, batch);
            triplets.Append(batch);
        }

        return (MatrixData)triplets.Compress(shape.Along(stored), count, Axis.Columns);
    }

    /// <summary>Adds the entries whose index is among the wanted ones, with their stored line as the row.</summary>
    private static void Collect(SparseData lines, long firstLine, long start, long count, TripletBatch batch)
    {
        int components = (int)lines.Field;
        for (long j = 0; j < lines.Lines; j++)
        {
            for (long p = lines.Starts[j]; p < lines.Starts[j + 1]; p++)
            {
                long index = lines.Indices[p] - start;
                if (index < 0 || index >= count)
                    continue;
                double real = lines.Values[p * components];
                double imaginary = components == 2 ? lines.Values[(p * components) + 1] : 0;
                batch.Add((int)(firstLine + j), (int)index, real, imaginary);
            }
        }
    }
}
