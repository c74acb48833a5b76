using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

internal class SparseTiles : EntryTiles
{
    protected SparseColumns Chunk { get; set; }

    /// <summary>Long enough to pay for bringing each panel of vectors into the cache.</summary>
    public override int ChunkColumns(MatrixData piece, int width) => 32_768;

    public override int TileColumns(int width) => width == 1 ? 4096 : Math.Max(64, 1024 / width);

    public static SparseColumns Columns(SparseData data, long start, int count) =>
        new SparseColumns(data.Width * (int)data.Field, (int)data.Field, data.Starts, data.Indices, data.Values).Slice(start, count);

    public override void Load(MatrixData piece, long start, int count, int halves) => Chunk = Columns((SparseData)piece, start, count);

    public override void Unload() => Chunk = default;

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t) => SparseProducts.MultiplyTransposed(Chunk.Slice(first, count), h, t);

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup g) => SparseProducts.Multiply(Chunk.Slice(first, count), r, g);

    public override void Sketch(SketchRows g, MatrixView<double> s) => SketchScatter.Add(Chunk, g, s);
}
