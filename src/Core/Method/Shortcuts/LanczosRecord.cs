namespace Plumb.Method;

/// <summary>
/// The coefficients of conjugate gradients form a tridiagonal matrix, whose extreme eigenvalues approach those of X.
/// </summary>
internal sealed class LanczosRecord
{
    /// <summary>
    /// The ratio of the ends of the search. A wider spread of eigenvalues is beyond double precision.
    /// </summary>
    private const double SearchRange = 1e-18;

    /// <summary>Each halves the logarithm of that ratio, which leaves ten digits.</summary>
    private const int Bisections = 40;

    private readonly List<(double Alpha, double Beta)> _steps = [];

    public void Add(double alpha, double beta) => _steps.Add((alpha, beta));

    public void Clear() => _steps.Clear();

    /// <summary>An estimate of cond(X) from below.</summary>
    public double? Condition() => _steps.Count == 0 ? null : Eigenvalue(_steps.Count - 1) / Eigenvalue(0);

    /// <summary>Counted from the smallest.</summary>
    private double Eigenvalue(int index)
    {
        // At least the trace, and so above them all.
        double high = 0;
        foreach ((double alpha, double beta) in _steps)
            high += (1 + beta) / alpha;

        double low = high * SearchRange;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = Math.Sqrt(low * high);
            if (CountBelow(middle) > index)
                high = middle;
            else
                low = middle;
        }

        return high;
    }

    /// <summary>Sturm's count: the negative pivots of the shifted matrix.</summary>
    private int CountBelow(double shift)
    {
        int count = 0;
        double pivot = 1;
        double carried = 0;
        double offDiagonalSquared = 0;
        foreach ((double alpha, double beta) in _steps)
        {
            double diagonal = (1 / alpha) + carried;
            pivot = diagonal - shift - (offDiagonalSquared / pivot);
            if (pivot < 0)
                count++;
            carried = beta / alpha;
            offDiagonalSquared = beta / (alpha * alpha);
        }

        return count;
    }
}
