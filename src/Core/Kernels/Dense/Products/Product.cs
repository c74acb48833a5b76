namespace Plumb.Kernels;

/// <summary>
/// C += Alpha·Left·Right with its number type erased. Sizes count numbers, and Stride doubles.
/// <see cref="Of"/> checks the sizes, and every loop that is given a product trusts them.
/// </summary>
internal unsafe struct Product
{
    /// <summary>Up to the narrowest micro-panel, a packed entry of Left would be used only once.</summary>
    private const int MostThinColumns = 4;

    public Operand Left;
    public Operand Right;
    public double* Target;
    public long Stride;
    public int Rows;
    public int Columns;
    public int Depth;

    /// <summary>Doubles in one number.</summary>
    public int Components;

    public double Alpha;

    /// <summary>Whether C counts as zero, and is not read.</summary>
    public bool Overwrite;

    /// <summary>Whether only the upper triangle of C is touched.</summary>
    public bool Upper;

    /// <summary>Whether Right has so few columns that reading Left is all the cost, and packing cannot pay.</summary>
    public readonly bool IsThin => Columns <= MostThinColumns && !Upper && !Right.Conjugate;

    /// <summary>Real multiplications.</summary>
    public readonly double Work => (double)Rows * Columns * Depth * Components * Components;

    public static Product Of<T>(double alpha, MatrixView<T> a, Op opA, MatrixView<T> b, Op opB, MatrixView<T> c)
        where T : unmanaged
    {
        (int rows, int depth) = opA == Op.None ? (a.Rows, a.Columns) : (a.Columns, a.Rows);
        (int rightDepth, int columns) = opB == Op.None ? (b.Rows, b.Columns) : (b.Columns, b.Rows);
        if (rows != c.Rows || columns != c.Columns || depth != rightDepth)
        {
            throw new ArgumentException(
                $"A {rows}×{depth} matrix times a {rightDepth}×{columns} one is not {c.Rows}×{c.Columns}.");
        }

        int components = Scalar.Components<T>();
        return new()
        {
            Left = opA == Op.None
                ? new((double*)a.Pointer, lineStep: components, depthStep: a.Stride * components)
                : new((double*)a.Pointer, lineStep: a.Stride * components, depthStep: components, conjugate: true),
            Right = opB == Op.None
                ? new((double*)b.Pointer, lineStep: b.Stride * components, depthStep: components)
                : new((double*)b.Pointer, lineStep: components, depthStep: b.Stride * components, conjugate: true),
            Target = (double*)c.Pointer,
            Stride = c.Stride * components,
            Rows = rows,
            Columns = columns,
            Depth = depth,
            Components = components,
            Alpha = alpha,
        };
    }

    /// <summary>An entry of C.</summary>
    public readonly double* At(int row, int column) => Target + (column * Stride) + ((long)row * Components);
}
