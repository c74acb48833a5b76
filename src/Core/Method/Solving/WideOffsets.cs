using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The c of A·x = c for the wide A: a projection's offsets, or the right-hand sides of least squares.
/// If A has dependent rows, c is replaced by its projection onto the range of A.
/// </summary>
internal sealed class WideOffsets(WideMatrix a, Preconditioner p, JobVectors vectors, Dependencies? dependencies)
    : IOffsets
{
    private readonly ShortVectors _c = new(a.RealRows, vectors.Count);

    /// <summary>As they were last loaded.</summary>
    public ShortVectors Loaded => _c;

    /// <summary>As the job gave them.</summary>
    public DenseView Given { get; set; }

    /// <summary>Whether a c outside the range of A is refused.</summary>
    public bool MustBeMet { get; init; }

    /// <summary>The error that the projection has added to each vector's image.</summary>
    public double[] Errors { get; } = new double[vectors.Count];

    public int? Exponent(int jobVector)
    {
        int? largest = null;
        for (int v = jobVector * vectors.Split; v < (jobVector + 1) * vectors.Split; v++)
        {
            for (int i = 0; i < _c.Rows; i++)
            {
                double value = Read(i, v);
                if (value != 0)
                    largest = Math.Max(largest ?? int.MinValue, Math.ILogB(value) + RowExponent(i));
            }
        }

        return largest;
    }

    public ShortVectors Load()
    {
        for (int v = 0; v < _c.Count; v++)
        {
            for (int i = 0; i < _c.Rows; i++)
                _c[i, v] = new(Math.ScaleB(Read(i, v), vectors.Exponent(v) + RowExponent(i)));
            if (dependencies is null)
                continue;
            if (MustBeMet && dependencies.IsContradictedBy(_c, v))
                throw Contradiction(number: (v / vectors.Split) + 1);
            Errors[v] = dependencies.MoveToRange(_c, v);
        }

        return _c;
    }

    private static InvalidInputException Contradiction(int number) =>
        new(Role.Offset, $"no x satisfies Ax = c: the rows of A are dependent, and offset {number} contradicts them");

    private double Read(int realRow, int vector) =>
        a.ShortSide.IsLeftOut(vectors.RowOf(realRow)) ? 0 : vectors.Read(Given, realRow, vector);

    /// <summary>An entry of c is scaled as its row of the matrix is.</summary>
    private int RowExponent(int realRow) => p.Exponents[vectors.RowOf(realRow)] + a.LongScaling.Exponent;
}
