using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Y = X⁻¹, kept as the triangle in Y = V·V*: half the numbers, and positive whatever the rounding.</summary>
internal readonly record struct InverseGram(Triangle V);

/// <summary>A factored matrix: P and Y. It never changes, and any number of jobs may share it.</summary>
internal sealed record Factor
{
    public required Preconditioner P { get; init; }

    /// <summary>Null for the iterative method.</summary>
    public required InverseGram? Y { get; init; }

    /// <summary>Null unless doubles were not enough. Then R is that of A itself, and Y the identity.</summary>
    public BigFactor? Big { get; init; }

    /// <summary>Of the equilibrated matrix, on which the method's accuracy depends.</summary>
    public required Extremes Equilibrated { get; init; }

    /// <summary>Of the matrix in the user's units.</summary>
    public required Extremes Original { get; init; }

    /// <summary>cond(P⁻¹A); for the iterative method, what the sketch's size leads one to expect.</summary>
    public required double PreconditionedCondition { get; init; }

    /// <summary>The relative error, in the image norm, to expect of one plain solve.</summary>
    public required double Contraction { get; init; }

    /// <summary>What it was made with. The sketch may be larger than the one asked for.</summary>
    public required FactorOptions Options { get; init; }

    /// <summary>Whether it is of the bare matrix, with no scale, weights or ridge.</summary>
    public required bool IsBare { get; init; }

    /// <summary>Whether P came from a sample of the columns. A factor that is stored never does.</summary>
    public bool IsSampled { get; init; }

    /// <summary>Whether X was summed in single precision, after a sample.</summary>
    public bool IsRough { get; init; }

    /// <summary>Whether R is the Cholesky factor of A·A* itself. Nor is such a factor stored.</summary>
    public bool IsSquared { get; init; }

    /// <summary>That A·A*, if it was formed in double-double.</summary>
    public AccurateSquare? Square { get; init; }

    /// <summary>It costs a pass, so only a factor that is to be stored has one.</summary>
    public Fingerprint? Fingerprint { get; init; }

    public int Rank => P.Rank;

    public SolveMethod Method => Y is null ? SolveMethod.Iterative : SolveMethod.Direct;

    /// <summary>The precision that it was computed in.</summary>
    public int Bits => Big is null ? Scalar.Bits : BigSum.BitsIn(Big.L.Digits);

    /// <summary>About the memory that it takes.</summary>
    public long Bytes => (Doubles * sizeof(double)) + (Big?.L.Bytes ?? 0);

    /// <summary>The condition number that users are told.</summary>
    public double Condition => Math.Max(1, Original.Condition);

    private long Doubles =>
        P.R.Values.Length + (Y?.V.Values.Length ?? 0) + (2 * (Square?.Columns.High.Values.Length ?? 0));

    public Factor WithFingerprint(WideMatrix a) =>
        Fingerprint is null ? this with { Fingerprint = Plumb.Method.Fingerprint.Of(a) } : this;

    /// <summary>Z = R⁻¹·V, in pivot order. A*·Π*·Z has orthonormal columns.</summary>
    public MatrixView<double> Orthonormaliser(int threads, Temporaries into)
    {
        Triangle v = Y?.V ?? throw new InvalidOperationException("The iterative method has no Y.");
        MatrixView<double> z = into.Matrix<double>(v.RealRows, Rank);
        for (int j = 0; j < Rank; j++)
            v.Column(j).CopyTo(z.Column(j));
        P.R.Solve(Op.None, z, threads);
        return z;
    }
}
