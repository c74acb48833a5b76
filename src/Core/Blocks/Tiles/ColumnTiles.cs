using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>What is to be done with a chunk: so many products, with groups of one width.</summary>
/// <param name="Count">The products.</param>
/// <param name="Width">Of their groups.</param>
/// <param name="IsHeavy">Whether a group takes more than a plain A·r.</param>
internal readonly record struct Sweeps(int Count, int Width, bool IsHeavy = false)
{
    public static Sweeps OfScatter => new(Count: 1, Width: 0);
}

/// <summary>
/// One thread's access to one segment of A, a chunk of columns at a time and within it a tile at a time.
/// A complex matrix appears as a real one with 2m rows, real and imaginary parts in turn.
/// </summary>
internal abstract class ColumnTiles
{
    /// <summary>The columns to take through all vectors before moving on.</summary>
    public abstract int ChunkColumns(MatrixData matrix, int width);

    /// <summary>The columns to take through both A*·h and A·r while they are in the cache.</summary>
    public virtual int TileColumns(int width) => int.MaxValue;

    /// <summary>Moves to a chunk, and may start to fetch the next.</summary>
    public abstract void Load(MatrixData matrix, long start, int count, Sweeps sweeps);

    /// <summary>Lets go of the matrix.</summary>
    public abstract void Unload();

    /// <summary>t += Aᵀ·h for the chunk's columns first … first + count − 1.</summary>
    public abstract void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t);

    /// <summary>c += A·r for the same columns.</summary>
    public abstract void Multiply(int first, int count, VectorGroup r, VectorGroup c);
}

/// <summary>Tiles whose entries are at hand, so that a sparse G need not be spelled out.</summary>
internal abstract class EntryTiles : ColumnTiles
{
    /// <summary>S += A·G for the whole chunk.</summary>
    public abstract void Sketch(SketchRows g, MatrixView<double> s);
}
