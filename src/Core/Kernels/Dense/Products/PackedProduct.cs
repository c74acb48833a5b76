namespace Plumb.Kernels;

/// <summary>
/// The three loops around the macro-kernel. They cut a product into submatrices that fit the caches (see
/// <see cref="BlockSizes"/>), and pack each once. The cuts along the depth depend on the whole product's shape alone,
/// and not on which share of C is computed.
/// </summary>
internal static unsafe class PackedProduct
{
    /// <summary>Computes rows [top, bottom) of columns [left, right) of C. The depth is at least 1.</summary>
    public static void Run(in Product product, int top, int bottom, int left, int right)
    {
        (bool isShort, int rowsAtOnce, int depthAtOnce) = ChooseSizes(product);
        double* packedLeft = PackingBuffers.Operands;
        double* packedRight = packedLeft + BlockSizes.Area;
        for (int j = left; j < right; j += BlockSizes.Columns)
        {
            int columns = Math.Min(BlockSizes.Columns, right - j);
            int end = product.Upper ? Math.Min(bottom, j + columns) : bottom;

            // Only whole micro-panels can be read in place.
            int inPlace = isShort ? columns / BlockSizes.MicroPanel * BlockSizes.MicroPanel : 0;
            int packed = columns - inPlace;
            for (int p = 0; p < product.Depth; p += depthAtOnce)
            {
                int depth = Math.Min(depthAtOnce, product.Depth - p);
                int realDepth = depth * product.Components;
                Operand rightInPlace = new(product.Right.At(j, p), product.Right.LineStep, depthStep: 1);
                PackRight(product, j + inPlace, p, packed, depth, packedRight);
                for (int i = top; i < end; i += rowsAtOnce)
                {
                    int rows = Math.Min(rowsAtOnce, end - i);
                    PackLeft(product, i, p, rows, depth, packedLeft);
                    Target(product, i, j, rows, inPlace, p == 0).Add(packedLeft, rightInPlace, realDepth);
                    Target(product, i, j + inPlace, rows, packed, p == 0).Add(packedLeft, packedRight, realDepth);
                }
            }
        }
    }

    /// <summary>The rows and depth of the left operand, in numbers, that fill <see cref="BlockSizes.Area"/>.</summary>
    private static (bool IsShort, int Rows, int Depth) ChooseSizes(in Product product)
    {
        // Against a short left operand, each entry of the right is used too few times to be worth packing.
        int components = product.Components;
        int height = BlockSizes.RoundUp(product.Rows * components, BlockSizes.MicroPanel);
        if (height <= BlockSizes.Rows / 2 && !product.Right.Conjugate)
        {
            int deepest = Math.Min(BlockSizes.DeepestShort, BlockSizes.Area / height);
            return (IsShort: true, height / components, EvenLength(product.Depth, deepest / components));
        }

        int depth = EvenLength(product.Depth, BlockSizes.Depth / components);
        int tileRows = BlockSizes.MicroPanelsPerTile * BlockSizes.MicroPanel;
        int tiles = BlockSizes.Area / (depth * components) / tileRows;
        return (IsShort: false, tiles * tileRows / components, depth);
    }

    /// <summary>The length of the fewest equal runs that cover a total, so that none is a thin remainder.</summary>
    private static int EvenLength(int total, int longest)
    {
        int runs = ((total - 1) / longest) + 1;
        return ((total - 1) / runs) + 1;
    }

    private static void PackLeft(in Product product, int row, int p, int rows, int depth, double* target)
    {
        if (product.Components == 1)
            Packing.Real(product.Left.From(row, p), rows, depth, target);
        else
            Packing.ComplexLeft(product.Left.From(row, p), rows, depth, target);
    }

    private static void PackRight(in Product product, int column, int p, int columns, int depth, double* target)
    {
        if (product.Components == 1)
            Packing.Real(product.Right.From(column, p), columns, depth, target);
        else
            Packing.ComplexRight(product.Right.From(column, p), columns, depth, target);
    }

    /// <summary>A submatrix of C. Only the first terms of its sums may overwrite it.</summary>
    private static MacroKernel Target(in Product product, int row, int column, int rows, int columns, bool isFirst) =>
        new()
        {
            Target = product.At(row, column),
            Stride = product.Stride,
            Rows = rows * product.Components,
            Columns = columns,
            Alpha = product.Alpha,
            Overwrite = product.Overwrite && isFirst,
            Reach = (product.Upper ? column - row + 1 : rows) * product.Components,
            Slope = product.Upper ? product.Components : 0,
        };
}
