using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Compressed columns, used where they lie.</summary>
internal class SparseTiles : EntryTiles
{
    /// <summary>A chunk is long enough to pay for bringing each group of short vectors into the cache.</summary>
    public const int MostColumns = 32_768;

    protected SparseColumns Chunk { get; set; }

    public static SparseColumns Columns(SparseData data, long start, int count)
    {
        int components = (int)data.Field;
        SparseColumns all = new(data.Width * components, components, data.Starts, data.Indices, data.Values);
        return all.Slice(start, count);
    }

    /// <summary>Short enough for the tile's entries of r to stay in the nearest caches.</summary>
    public static int ColumnsInCache(int width) => width == 1 ? 4096 : Math.Max(64, 1024 / width);

    public override int ChunkColumns(MatrixData matrix, int width) => MostColumns;

    public override int TileColumns(int width) => ColumnsInCache(width);

    public override void Load(MatrixData matrix, long start, int count, Sweeps sweeps) =>
        Chunk = Columns((SparseData)matrix, start, count);

    public override void Unload() => Chunk = default;

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t) =>
        SparseProducts.MultiplyTransposed(Chunk.Slice(first, count), h, t);

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup c) =>
        SparseProducts.Multiply(Chunk.Slice(first, count), r, c);

    public override void Sketch(SketchRows g, MatrixView<double> s) => SketchScatter.Add(Chunk, g, s);
}
