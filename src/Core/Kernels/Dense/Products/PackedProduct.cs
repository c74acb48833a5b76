namespace Plumb.Kernels;

/// <summary>The blocking loops: they cut a product into blocks that fit the caches, and pack each once.</summary>
internal static unsafe class PackedProduct
{
    /// <summary>Computes rows [top, bottom) of columns [left, right) of C.</summary>
    public static void Run(in Product product, int top, int bottom, int left, int right)
    {
        // Against a short left operand, each entry of the right is used too few times to be worth packing.
        int parts = product.Parts, height = BlockSizes.RoundUp(product.Rows * parts, BlockSizes.Sliver);
        bool isShort = height <= BlockSizes.Rows / 2 && !product.Right.Conjugate;

        // The left block keeps its area. Long runs down a column are what memory delivers best.
        int deepest = isShort ? Math.Min(BlockSizes.DeepestShort, BlockSizes.Area / height) : BlockSizes.Depth;
        int blockDepth = EvenBlock(product.Depth, deepest / parts), tile = BlockSizes.TileSlivers * BlockSizes.Sliver;
        int blockRows = (isShort ? height : BlockSizes.Area / (blockDepth * parts) / tile * tile) / parts;
        double* packedLeft = PackingBuffers.Operands, packedRight = packedLeft + BlockSizes.Area;
        for (int j = left; j < right; j += BlockSizes.Columns)
        {
            int columns = Math.Min(BlockSizes.Columns, right - j), end = product.Upper ? Math.Min(bottom, j + columns) : bottom;
            int inPlace = isShort ? columns / BlockSizes.Sliver * BlockSizes.Sliver : 0;
            for (int p = 0; p < product.Depth; p += blockDepth)
            {
                int depth = Math.Min(blockDepth, product.Depth - p);
                if (parts == 1)
                    Packing.Real(product.Right.From(j + inPlace, p), columns - inPlace, depth, packedRight);
                else
                    Packing.ComplexRight(product.Right.From(j + inPlace, p), columns - inPlace, depth, packedRight);
                for (int i = top; i < end; i += blockRows)
                {
                    int rows = Math.Min(blockRows, end - i);
                    if (parts == 1)
                        Packing.Real(product.Left.From(i, p), rows, depth, packedLeft);
                    else
                        Packing.ComplexLeft(product.Left.From(i, p), rows, depth, packedLeft);
                    Block(product, i, j, rows, inPlace, first: p == 0).Add(packedLeft, new Operand(product.Right.At(j, p), product.Right.LineStep, 1), depth * parts);
                    Block(product, i, j + inPlace, rows, columns - inPlace, first: p == 0).Add(packedLeft, packedRight, depth * parts);
                }
            }
        }
    }

    /// <summary>The size of the fewest equal blocks, so that none is a thin remainder.</summary>
    private static int EvenBlock(int length, int largest) => ((length - 1) / (((length - 1) / largest) + 1)) + 1;

    private static MacroKernel Block(in Product product, int row, int column, int rows, int columns, bool first) => new()
    {
        Target = product.At(row, column),
        Stride = product.Stride,
        Rows = rows * product.Parts,
        Columns = columns,
        Alpha = product.Alpha,
        Overwrite = product.Overwrite && first,
        Reach = (product.Upper ? column - row + 1 : rows) * product.Parts,
        Slope = product.Upper ? product.Parts : 0,
    };
}
