using System.Runtime.CompilerServices;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;
using Sum = Plumb.Kernels.TripleSum<Plumb.Kernels.Lanes64>;

namespace Plumb.Method;

/// <summary>
/// Products with A and A* for a fixed count of vectors, each one pass over the blocks. Its callers work with the
/// equilibrated rows, row i times 2^exponents[i], and it converts. It allocates only when a pass needs more room.
/// </summary>
internal sealed class Products
{
    /// <summary>Wide dense groups go through GEMM, whose packing pays only for more vectors than this.</summary>
    private const int MostWithoutGemm = 256;

    private readonly WideMatrix _a;
    private readonly int[] _exponents;
    private readonly double[] _rowMultipliers;
    private readonly int _count;
    private readonly ProductRound _round = new();
    private LongArray<double> _operand;
    private LongArray<double> _total;

    /// <summary>The blocks only add, so for r = b − A*·h they are given −h.</summary>
    private double _sign;

    public Products(WideMatrix a, int[] exponents, int count)
    {
        _a = a;
        _exponents = exponents;
        _count = count;
        _rowMultipliers = new double[a.RealRows];
        for (int i = 0; i < _rowMultipliers.Length; i++)
            _rowMultipliers[i] = Math.ScaleB(1, exponents[i / a.Components]);
        LoadMultipliers = new double[count * a.Components];
        StoreMultipliers = new double[count * a.Components];
        Array.Fill(LoadMultipliers, 1);
    }

    /// <summary>What each real long vector is multiplied by as it is read.</summary>
    public double[] LoadMultipliers { get; }

    /// <summary>What each real long vector is multiplied by as it is written.</summary>
    public double[] StoreMultipliers { get; }

    /// <summary>Whether h is as large as the preconditioner, and should go to each node only once.</summary>
    public bool Broadcasts { get; init; }

    /// <summary>Where its buffers come from, if they are not to wait for the collector.</summary>
    public Temporaries? Buffers { get; init; }

    /// <summary>Whether the passes are on the bare matrix, without the job's long weights.</summary>
    public bool IgnoresWeights { get; init; }

    /// <summary>Of the last pass.</summary>
    public ProductTotals Totals => new(_round, _total, _a.Components);

    public static GroupLayout LayoutFor(JobPlan plan, int realVectors, int limbs, bool isBiased = false)
    {
        int width = isBiased ? GroupProducts.Width : GroupWidth(plan.Matrix.Kind, realVectors, limbs);
        return new(plan.M * (int)plan.Matrix.Field, realVectors, width);
    }

    /// <summary>A pass with r = A*·h, in plain precision.</summary>
    public void RunImage(ProductTerms terms, MatrixView<double> h, LongOutput output = LongOutput.None)
    {
        _sign = 1;
        Run(terms | ProductTerms.Adjoint, h, default, limbs: 1, output);
    }

    /// <summary>A pass with r = b − A*·h, in which A·r is summed in so many doubles.</summary>
    public void RunResidual(ProductTerms terms, ShortVectors h, int limbs, LongOutput output = LongOutput.None)
    {
        _sign = -1;
        Run(terms, h.High, h.Low, limbs, output);
    }

    /// <summary>A plain pass without h, for another round to carry.</summary>
    public ProductRound Plan(ProductTerms terms)
    {
        _sign = -1;
        Prepare(terms, limbs: 1, LongOutput.None);
        return _round;
    }

    /// <summary>Takes the result of such a pass, as if it had just run.</summary>
    public void Adopt(ProductTerms terms, LongArray<double> total) =>
        total.Span().CopyTo(Reserve(ref _total, Plan(terms).PartialLength).Span());

    /// <summary>A pass with r = b.</summary>
    public void RunWithoutH(ProductTerms terms, int limbs) => Run(terms, default, default, limbs, LongOutput.None);

    /// <summary>Replaces h by (A·A* + λ)·h, with A*·h formed first.</summary>
    public void MultiplyByGram(MatrixView<double> h)
    {
        RunImage(ProductTerms.Forward, h);
        Collect(h, default, null, h);
    }

    /// <summary>c = A·r − λ·h − offsets, after a pass with this h.</summary>
    public void CollectDefect(ShortVectors h, ShortVectors? offsets, MatrixView<double> c) =>
        Collect(h.High, h.Low, offsets, c);

    /// <summary>An entry of the last pass's A·r, not equilibrated.</summary>
    public DoubleDouble Forward(int row, int vector)
    {
        Sum sum = Totals.Forward(row, vector);
        return new DoubleDouble(sum.High.Value) + new DoubleDouble(sum.Middle.Value, sum.Low.Value);
    }

    public DoubleDouble EquilibratedForward(int row, int vector) =>
        Forward(row, vector).ScaleB(_exponents[row / _a.Components]);

    private LongArray<double> Reserve(ref LongArray<double> buffer, long length)
    {
        if (buffer.Length < length)
            buffer = Buffers?.Allocate<double>(length) ?? LongArray.Allocate<double>(length);
        return buffer.Slice(0, length);
    }

    private void Run(ProductTerms terms, MatrixView<double> high, MatrixView<double> low, int limbs, LongOutput output)
    {
        Prepare(terms, limbs, output);
        if (_round.Has(ProductTerms.Adjoint))
        {
            Pack(high, _round.H);
            if (limbs > 1)
                Pack(low, _round.H.Slice(_round.Layout.LimbLength));
        }

        _a.Run(_round, Reserve(ref _total, _round.PartialLength), IgnoresWeights);
    }

    /// <summary>Fills in all of the round but h.</summary>
    private void Prepare(ProductTerms terms, int limbs, LongOutput output)
    {
        _round.Terms = terms;
        _round.Limbs = limbs;
        _round.Layout = LayoutFor(_a.Plan, LoadMultipliers.Length, limbs, _round.Has(ProductTerms.Biased));
        _round.Output = output;

        LongArray<double> operand = Reserve(ref _operand, _round.MultipliersLength + _round.HLength);
        operand.Clear();
        _round.Operand = Broadcasts ? operand.Slice(0, _round.MultipliersLength) : operand;
        _round.Broadcast = Broadcasts ? new Broadcast(operand.Slice(_round.MultipliersLength)) : null;
        LoadMultipliers.CopyTo(_round.LoadMultipliers.Span());
        StoreMultipliers.CopyTo(_round.StoreMultipliers.Span());
        if (_round.Has(ProductTerms.Biased))
            _rowMultipliers.CopyTo(_round.RowMultipliers.Span());
    }

    /// <summary>How many real vectors go side by side.</summary>
    private static int GroupWidth(MatrixKind kind, int vectors, int limbs)
    {
        bool paysOff = kind switch
        {
            MatrixKind.Operator => false,

            // One at a time fills the registers too, so in several limbs the groups must be nearly full.
            MatrixKind.Dense => limbs == 1 ? vectors >= 4 : 4 * vectors >= 3 * VectorGroup.Pad(vectors),

            // In one register, so that each index is read once for all of them.
            _ => vectors >= 3,
        };
        if (!paysOff)
            return 1;

        // Sums of several limbs leave no registers for a wider group, and a few vectors would not fill one.
        int mostInNarrowGroups = kind == MatrixKind.Dense ? MostWithoutGemm : 16;
        return limbs > 1 || vectors <= mostInNarrowGroups ? 8 : 32;
    }

    /// <summary>A complex h goes as h and −i·h, which give the real and the imaginary part of A*·h.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(MatrixView<double> h, LongArray<double> target)
    {
        GroupLayout layout = _round.Layout;
        ReadOnlySpan<double> multipliers = _rowMultipliers;
        double sign = _sign;
        for (int v = 0; v < _count; v++)
        {
            ReadOnlySpan<double> column = h.Column(v);
            long start = layout.Offset(0, v * _a.Components);
            for (int i = 0; i < column.Length; i++)
                target[start + ((long)i * layout.Width)] = sign * column[i] * multipliers[i];
            if (_a.Components == 1)
                continue;

            start = layout.Offset(0, (2 * v) + 1);
            for (int i = 0; i < column.Length; i++)
            {
                double turned = i % 2 == 0 ? column[i + 1] : -column[i - 1];
                target[start + ((long)i * layout.Width)] = sign * turned * multipliers[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(MatrixView<double> high, MatrixView<double> low, ShortVectors? offsets, MatrixView<double> c)
    {
        ProductTotals totals = Totals;
        ReadOnlySpan<double> multipliers = _rowMultipliers;
        bool hasOneTerm = _round.Limbs == 1 && _a.Components == 1 && offsets is null && !_a.ShortSide.HasRidge;
        for (int v = 0; v < _count; v++)
        {
            Span<double> column = c.Column(v);
            if (hasOneTerm)
            {
                totals.CopyForward(v, c);
            }
            else
            {
                for (int i = 0; i < column.Length; i++)
                {
                    DoubleDouble h = new(high[i, v], low.Rows == 0 ? 0 : low[i, v]);
                    column[i] = AddTerms(totals.Forward(i, v), i, h, offsets?[i, v] ?? default);
                }
            }

            for (int i = 0; i < column.Length; i++)
                column[i] *= multipliers[i];
        }
    }

    /// <summary>The terms cancel as h converges, so they are added in full precision and rounded once.</summary>
    private double AddTerms(Sum forward, int row, DoubleDouble h, DoubleDouble offset)
    {
        double multiplier = _rowMultipliers[row];
        Sum minusOffset = new() { High = new(-offset.High / multiplier), Middle = new(-offset.Low / multiplier) };
        Sum sum = Sum.Add(forward, minusOffset);
        if (_a.ShortSide.HasRidge)
        {
            int entry = row / _a.Components;
            DoubleDouble ridge = _a.ShortSide.Ridge[entry].ScaleB(_exponents[entry]);
            Lanes64 high = new(_sign * h.High);
            Lanes64 low = new(_sign * h.Low);
            sum = Sum.AddProduct(sum, new(ridge.High), high, low);
            sum = Sum.AddProduct(sum, new(ridge.Low), high, low);
        }

        return sum.High.Value + sum.Middle.Value + sum.Low.Value;
    }
}
