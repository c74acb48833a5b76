namespace Plumb.Kernels;

/// <summary>C += Alpha·Left·Right with its sizes checked and its number type erased. Sizes count numbers, and Stride doubles.</summary>
internal unsafe struct Product
{
    public Operand Left;
    public Operand Right;
    public double* Target;
    public long Stride;
    public int Rows;
    public int Columns;
    public int Depth;

    /// <summary>Doubles in one number.</summary>
    public int Parts;

    public double Alpha;

    /// <summary>Whether C counts as zero, and is not read.</summary>
    public bool Overwrite;

    /// <summary>Whether only the upper triangle of C is touched.</summary>
    public bool Upper;

    /// <summary>Whether Right has so few columns that reading Left is all the cost, and packing it would not pay.</summary>
    public readonly bool IsThin => Columns <= 4 && !Upper && !Right.Conjugate;

    /// <summary>Real multiplications.</summary>
    public readonly double Work => (double)Rows * Columns * Depth * Parts * Parts;

    public static Product Of<T>(double alpha, MatrixView<T> a, Op opA, MatrixView<T> b, Op opB, MatrixView<T> c)
        where T : unmanaged
    {
        (int rows, int depth) = opA == Op.None ? (a.Rows, a.Columns) : (a.Columns, a.Rows);
        (int rightDepth, int columns) = opB == Op.None ? (b.Rows, b.Columns) : (b.Columns, b.Rows);
        if (rows != c.Rows || columns != c.Columns || depth != rightDepth)
            throw new ArgumentException($"A {rows}×{depth} matrix times a {rightDepth}×{columns} one is not {c.Rows}×{c.Columns}.");
        int parts = Scalar.Components<T>();
        return new()
        {
            Left = opA == Op.None ? new((double*)a.Pointer, parts, a.Stride * parts) : new((double*)a.Pointer, a.Stride * parts, parts, conjugate: true),
            Right = opB == Op.None ? new((double*)b.Pointer, b.Stride * parts, parts) : new((double*)b.Pointer, parts, b.Stride * parts, conjugate: true),
            Target = (double*)c.Pointer,
            Stride = c.Stride * parts,
            Rows = rows,
            Columns = columns,
            Depth = depth,
            Parts = parts,
            Alpha = alpha,
        };
    }

    public readonly double* At(int row, int column) => Target + (column * Stride) + ((long)row * Parts);
}
