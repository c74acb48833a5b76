namespace Plumb.Method;

/// <summary>The coefficients of conjugate gradients form a tridiagonal matrix whose extreme eigenvalues approach those of X.</summary>
internal sealed class LanczosRecord
{
    private const int Bisections = 40;
    private const double Span = 1e-18;

    private readonly List<(double Alpha, double Beta)> _steps = [];

    public void Add(double alpha, double beta) => _steps.Add((alpha, beta));

    public void Clear() => _steps.Clear();

    /// <summary>An estimate of cond(X) from below.</summary>
    public double? Condition() => _steps.Count == 0 ? null : Eigenvalue(_steps.Count - 1) / Eigenvalue(0);

    private double Eigenvalue(int index)
    {
        double high = _steps.Sum(step => (1 + step.Beta) / step.Alpha), low = high * Span;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = CountBelow(middle) > index ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>Sturm's count: the negative pivots of the shifted matrix.</summary>
    private int CountBelow(double shift)
    {
        int count = 0;
        double pivot = 1, carried = 0, offDiagonalSquared = 0;
        foreach ((double alpha, double beta) in _steps)
        {
            pivot = (1 / alpha) + carried - shift - (offDiagonalSquared / pivot);
            count += pivot < 0 ? 1 : 0;
            (carried, offDiagonalSquared) = (beta / alpha, beta / (alpha * alpha));
        }

        return count;
    }
}
