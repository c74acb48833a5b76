using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Estimates of the 2-norms of a matrix and of its pseudoinverse.</summary>
internal readonly record struct Extremes(double Norm, double InverseNorm)
{
    public double Condition => Math.Min(Norm * InverseNorm, double.MaxValue);
}

/// <summary>What a factor was made from: hashes of the matrix, of its long scaling, and of what was attached to its short side.</summary>
internal readonly record struct Fingerprint(long N, ulong Matrix, ulong LongScaling, ulong ShortSide);

/// <summary>A factored matrix: R, Π and Y. It never changes, and any number of jobs may share it.</summary>
internal sealed record Factor
{
    private readonly Lock _gate = new();
    private Dependencies? _dependencies;

    public required Preconditioner P { get; init; }

    /// <summary>Y = X⁻¹ = V·V*, as the triangle V: half the numbers, and positive whatever the rounding. Null for the iterative method.</summary>
    public required Triangle? V { get; init; }

    /// <summary>Of E·A, on which the method's accuracy depends.</summary>
    public required Extremes Equilibrated { get; init; }

    /// <summary>Of the matrix in the user's units.</summary>
    public required Extremes Original { get; init; }

    /// <summary>cond(P⁻¹A); for the iterative method, what the sketch's size leads one to expect.</summary>
    public required double PreconditionedCondition { get; init; }

    /// <summary>The relative error, in ‖A*·h‖, to expect of one plain solve.</summary>
    public required double Contraction { get; init; }

    /// <summary>The sketch that was used, which may be larger than the one asked for.</summary>
    public required FactorOptions Options { get; init; }

    /// <summary>Whether it is of the bare matrix, with no scale, weights or ridge.</summary>
    public required bool IsPlain { get; init; }

    public Fingerprint? Fingerprint { get; init; }

    public int Rank => P.Rank;

    /// <summary>Throws <see cref="InvalidInputException"/> for a damaged or unknown file.</summary>
    public static Factor Read(Stream stream) => FactorFormat.Read(stream);

    /// <summary>The versioned, checksummed form. Only the factor of a factor job, or one that was read, can be written.</summary>
    public void Write(Stream stream) => FactorFormat.Write(this, stream);

    /// <summary>How the dependent rows follow from the others. Not every job needs that, so the first one that does finds it.</summary>
    public Dependencies FindDependencies(Rounds rounds, ShortSide side)
    {
        lock (_gate)
            return _dependencies ??= new Dependencies(rounds, side, this);
    }

    /// <summary>Π*·R⁻¹·V, for which A* times it has orthonormal columns; still in pivot order.</summary>
    public MatrixView<double> Orthonormaliser(int threads)
    {
        Triangle v = V ?? throw new InvalidOperationException("The iterative method has no Y.");
        MatrixView<double> z = MatrixView.Allocate<double>(v.RealRows, Rank);
        for (int j = 0; j < Rank; j++)
            v.Column(j).CopyTo(z.Column(j));
        P.R.Solve(Op.None, z, threads);
        return z;
    }
}
