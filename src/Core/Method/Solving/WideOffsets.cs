using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The c of A·x = c for the wide A: a projection's offsets, or the right-hand sides of least squares.
/// </summary>
internal sealed class WideOffsets(WideMatrix a, Preconditioner p, JobVectors vectors) : IOffsets
{
    private readonly ShortVectors _c = new(a.RealRows, vectors.Count);

    /// <summary>As the job gave them.</summary>
    public DenseView Given { get; set; }

    /// <summary>If A has dependent rows, c is replaced by its projection onto the range of A.</summary>
    public Dependencies? Dependencies { get; set; }

    /// <summary>The largest share of c that the projection may remove before the job is refused.</summary>
    public double AllowedMiss { get; init; } = double.PositiveInfinity;

    /// <summary>The error that the projection has left in each vector, in the user's units.</summary>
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
            if (Dependencies is not null)
                Errors[v] = ProjectOntoRange(Dependencies, v);
        }

        return _c;
    }

    private double Read(int realRow, int vector) =>
        a.ShortSide.IsLeftOut(vectors.RowOf(realRow)) ? 0 : vectors.Read(Given, realRow, vector);

    /// <summary>An entry of c is scaled as its row of the matrix is.</summary>
    private int RowExponent(int realRow) => p.Exponents[vectors.RowOf(realRow)] + a.LongScaling.Exponent;

    /// <summary>The projection is orthogonal in the user's units.</summary>
    private double ProjectOntoRange(Dependencies dependencies, int v)
    {
        double size = _c.Norm(v);
        double[] removed = _c.High.Column(v).ToArray();
        for (int i = 0; i < _c.Rows; i++)
            _c[i, v] /= dependencies.Units[vectors.RowOf(i)];
        double error = dependencies.Remove(_c, v);
        for (int i = 0; i < _c.Rows; i++)
        {
            _c[i, v] *= dependencies.Units[vectors.RowOf(i)];
            removed[i] -= _c.High[i, v];
        }

        if (Norms.Two(removed) > AllowedMiss * size)
        {
            int number = (v / vectors.Split) + 1;
            throw new InvalidInputException(
                Role.Offset,
                $"no x satisfies Ax = c: the rows of A are dependent, and offset {number} contradicts them");
        }

        return error;
    }
}
