using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// A real basis of the null space of A* that is well conditioned in the user's units. Each vector has a 1 in its own
/// anchor row, zeros in the others' anchors, and in those units no entry much larger than its 1. So each anchor is
/// expressed by rows in larger units than its own.
/// </summary>
/// <remarks>
/// A fitted vector has noise in the rows that take no part in it. Where such a row is in small units, the noise is
/// huge in the user's, and a least-norm step that believed it would ruin the fit. So it is told from real entries
/// here, in equilibrated units, and again after each exchange of an anchor, which can cancel an entry down to noise.
/// </remarks>
internal sealed class NullBasis
{
    /// <summary>An entry becomes the anchor once it is this many times as large. Each exchange costs a sweep.</summary>
    private const double ExchangeGain = 4;

    /// <summary>
    /// One or two are usual. The limit is for entries at the edge of the noise, which might come and go.
    /// </summary>
    private const int MaxSweeps = 10;

    /// <summary>A smaller pivot, as a share of its vector, brings more rounding than the noise allows for.</summary>
    private const double SafePivot = 0.01;

    private readonly double _weakShare;
    private readonly MatrixView<double> _noiseProbes;
    private double[] _noise;
    private double _smallestPivot = 1;

    /// <param name="a">The matrix.</param>
    /// <param name="p">Its rank.</param>
    /// <param name="found">The fitted vectors.</param>
    /// <param name="imageNoise">The noise in A*·v, for a v of norm 1.</param>
    /// <param name="weakShare">
    /// An entry below this share of its vector may not be leant on, which would magnify what is left of A*·v.
    /// </param>
    public NullBasis(WideMatrix a, Preconditioner p, NullVectors found, double imageNoise, double weakShare)
    {
        int components = a.Components;
        _weakShare = weakShare;
        Units = [.. Enumerable.Range(0, a.RealRows).Select(i => UnitOf(i / components))];
        Fitted = found.Vectors.AsRealBasis(components);
        int[] firstAnchors = [.. Enumerable.Range(0, Fitted.Count).Select(k => p.RealRowAt(p.R.RealRows + k))];
        Anchors = [.. firstAnchors];
        _noiseProbes = NoiseProbes(p, found, imageNoise);
        _noise = Probes.RowSizes(_noiseProbes);

        bool hasExchanged = true;
        for (int sweep = 0; hasExchanged && sweep < MaxSweeps; sweep++)
        {
            hasExchanged = false;
            for (int k = 0; k < Anchors.Length; k++)
            {
                a.Monitor.Cancellation.ThrowIfCancellationRequested();
                hasExchanged |= ImproveAnchor(k);
            }
        }

        if (_smallestPivot < SafePivot && Anchors.Length > 1)
            Rebuild(found.Vectors.AsRealBasis(components), firstAnchors, a.Monitor.Cancellation);

        Clean = new(a.RealRows, Anchors.Length);
        Noise = MatrixView.Allocate<double>(a.RealRows, Anchors.Length);
        for (int k = 0; k < Anchors.Length; k++)
            KeepRealEntries(k);

        DoubleDouble UnitOf(int row) => a.ShortSide.Unit(row, found.Exponents[row]);
    }

    /// <summary>An entry times its real row's unit is in the user's units.</summary>
    public DoubleDouble[] Units { get; }

    /// <summary>The real row of each vector's 1.</summary>
    public int[] Anchors { get; }

    /// <summary>With their noise, which makes A*·v as short as it can be.</summary>
    public ShortVectors Fitted { get; }

    /// <summary>Without it, and without the weak entries that would do harm.</summary>
    public ShortVectors Clean { get; }

    /// <summary>How far each entry of those may be off.</summary>
    public MatrixView<double> Noise { get; }

    /// <summary>The largest noise in a vector of norm 1.</summary>
    public double LargestNoise => _noise.Max();

    /// <summary>The largest noise of an entry, as a share of that entry.</summary>
    public double RelativeNoise { get; private set; }

    /// <summary>The largest weak entry that was left out, as a share of its vector in the user's units.</summary>
    public double LeftOut { get; private set; }

    private static MatrixView<double> NoiseProbes(Preconditioner p, NullVectors found, double imageNoise)
    {
        MatrixView<double> probes = found.Probes.Clone();
        MatrixView<double> rounding = Probes.Normal(probes.Rows, stream: 1);
        for (int k = 0; k < Probes.Count; k++)
        {
            for (int i = 0; i < p.R.RealRows; i++)
            {
                int row = p.RealRowAt(i);
                probes[row, k] = (imageNoise * probes[row, k]) + (DoubleDouble.Rounding * rounding[row, k]);
            }
        }

        return probes;
    }

    private double InUserUnits(int row, int k) => Math.Abs(Fitted.High[row, k] * Units[row].High);

    private double NoiseIn(int row, double norm) => Math.Max(_noise[row], DoubleDouble.Rounding) * norm;

    private bool IsReal(int row, int k, double norm) => Math.Abs(Fitted.High[row, k]) > NoiseIn(row, norm);

    private bool IsWeak(int row, int k, double norm) => Math.Abs(Fitted.High[row, k]) < _weakShare * norm;

    /// <summary>Among the entries that can be leant on, the largest in the user's units.</summary>
    private int LargestRow(int k)
    {
        double norm = Fitted.Norm(k);
        int largest = Anchors[k];
        bool isAnchorWeak = IsWeak(largest, k, norm);
        double size = isAnchorWeak ? 0 : InUserUnits(largest, k);
        for (int row = 0; row < Fitted.Rows; row++)
        {
            if (InUserUnits(row, k) > size && IsReal(row, k, norm) && !IsWeak(row, k, norm))
                (largest, size) = (row, InUserUnits(row, k));
        }

        return largest;
    }

    private bool ImproveAnchor(int k)
    {
        int row = LargestRow(k);
        bool gainsLittle = InUserUnits(row, k) < ExchangeGain * InUserUnits(Anchors[k], k);
        if (row == Anchors[k] || (gainsLittle && !IsWeak(Anchors[k], k, Fitted.Norm(k))))
            return false;

        _smallestPivot = Math.Min(_smallestPivot, Math.Abs(Fitted.High[row, k]) / Fitted.Norm(k));
        Anchors[k] = row;
        Pivot(k);
        CarryNoise(k);
        return true;
    }

    /// <summary>
    /// After a small pivot the vectors grow, and may cancel again, which leaves the rounding of their larger selves.
    /// So each is summed anew from the first ones, whose shares it has in their anchors.
    /// </summary>
    private void Rebuild(ShortVectors first, int[] firstAnchors, CancellationToken cancellation)
    {
        ShortVectors shares = new(Anchors.Length, 1);
        for (int k = 0; k < Anchors.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < Anchors.Length; j++)
                shares[j, 0] = Fitted[firstAnchors[j], k];
            ShortVectors sum = new(Fitted.Rows, 1);
            first.AddProduct(shares.Column(0), sum.Column(0));

            // An anchor at the edge of the noise does not come back.
            if (Math.Abs(sum.High[Anchors[k], 0] - 1) > SafePivot)
                continue;
            for (int i = 0; i < Fitted.Rows; i++)
                Fitted[i, k] = sum[i, 0];
        }

        for (int k = 0; k < Anchors.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            Pivot(k);
        }
    }

    /// <summary>Gives vector k its 1, and the others their zeros in that row.</summary>
    private void Pivot(int k)
    {
        int row = Anchors[k];
        DoubleDouble inverse = new DoubleDouble(1) / Fitted[row, k];
        for (int i = 0; i < Fitted.Rows; i++)
            Fitted[i, k] *= inverse;
        Fitted[row, k] = new(1);

        for (int other = 0; other < Anchors.Length; other++)
        {
            if (other != k && Fitted.High[row, other] != 0)
                Eliminate(k, other);
        }
    }

    /// <summary>Takes vector k's anchor out of another vector.</summary>
    private void Eliminate(int k, int other)
    {
        DoubleDouble multiplier = Fitted[Anchors[k], other];
        Span<double> high = Fitted.High.Column(other);
        Span<double> low = Fitted.Low.Column(other);
        ReadOnlySpan<double> pivotHigh = Fitted.High.Column(k);
        ReadOnlySpan<double> pivotLow = Fitted.Low.Column(k);
        for (int i = 0; i < high.Length; i++)
        {
            DoubleDouble change = multiplier * new DoubleDouble(pivotHigh[i], pivotLow[i]);
            (high[i], low[i]) = new DoubleDouble(high[i], low[i]) - change;
        }

        Fitted[Anchors[k], other] = default;
    }

    /// <summary>The noise goes through the same exchange, and so keeps its shape.</summary>
    private void CarryNoise(int k)
    {
        ReadOnlySpan<double> vector = Fitted.High.Column(k);
        for (int probe = 0; probe < Probes.Count; probe++)
        {
            Span<double> noise = _noiseProbes.Column(probe);
            double multiplier = noise[Anchors[k]];
            for (int i = 0; i < noise.Length; i++)
                noise[i] -= multiplier * vector[i];
        }

        _noise = Probes.RowSizes(_noiseProbes);
    }

    private void KeepRealEntries(int k)
    {
        double norm = Fitted.Norm(k);
        double anchor = InUserUnits(Anchors[k], k);
        Clean[Anchors[k], k] = new(1);
        for (int row = 0; row < Fitted.Rows; row++)
        {
            if (row == Anchors[k] || !IsReal(row, k, norm))
                continue;

            // Through this entry, a least-norm step may add so many times the row's coefficient of the vector.
            double share = InUserUnits(row, k) / anchor;
            double magnification = share * share * norm / Math.Abs(Fitted.High[row, k]);
            if (IsWeak(row, k, norm) && magnification * _weakShare > 1)
            {
                LeftOut = Math.Max(LeftOut, share);
                continue;
            }

            Clean[row, k] = Fitted[row, k];
            Noise[row, k] = NoiseIn(row, norm);
            RelativeNoise = Math.Max(RelativeNoise, Noise[row, k] / Math.Abs(Clean.High[row, k]));
        }
    }
}
