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
        using TripletStore triplets = new(shape.Field, null, context with { Stores = StoreFactory.Memory, Cancellation = default });
        TripletBatch batch = new(shape.Field);
        int parts = (int)shape.Field;
        foreach ((long first, SparseData lines) in MatrixScan.Sparse(source, stored, default))
        {
            for (long j = 0; j < lines.Lines; j++)
            {
                for (long p = lines.Starts[j]; p < lines.Starts[j + 1]; p++)
                {
                    long index = lines.Indices[p] - start;
                    if (index >= 0 && index < count)
                        batch.Add((int)(first + j), (int)index, lines.Values[p * parts], lines.Values[(p * parts) + parts - 1]);
                }
            }

            triplets.Append(batch);
        }

        return (MatrixData)triplets.Compress(shape.Along(stored), count, Axis.Columns);
    }
}
