using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// A·A* + λ in many digits, from one pass, and equilibrated so that its diagonal is near 1. It is real: a complex
/// entry p + iq is the block [p −q; q p], which acts on a vector's real rows as the entry does on the vector.
/// </summary>
internal sealed class BigGram
{
    private readonly WideMatrix _a;
    private readonly BigGramRound _round;
    private readonly LongArray<double> _sums;
    private readonly int[] _powers;
    private readonly int[] _shifts;

    /// <param name="a">The matrix.</param>
    /// <param name="weighting">Only the job's has the ridge.</param>
    /// <param name="powers">From <see cref="RowPowers"/>.</param>
    /// <param name="digits">The precision.</param>
    public BigGram(WideMatrix a, ColumnWeighting weighting, int[] powers, int digits)
    {
        _a = a;
        _powers = powers;
        string remedy = $"double precision is not enough, and factoring in {BigSum.BitsIn(digits)} bits";
        MemoryCheck.RequireForRemedy(a, JobMemory.Of(a).Multiprecision(digits), remedy);
        a.Monitor.Enter(Phase.Gram);
        _round = new(weighting, a.RealRows, digits) { Operand = LongArray.Copy<double>([.. powers]) };
        _sums = a.Run(_round);

        _shifts = new int[a.M];
        Exponents = new int[a.M];
        BigSum sum = new(digits);
        for (int i = 0; i < a.M; i++)
        {
            BigFloat diagonal = Entry(i * a.Components, i * a.Components, sum);
            if (diagonal.IsZero)
                continue;
            _shifts[i] = -(int)Math.Round(diagonal.Log2 / 2);
            Exponents[i] = powers[i] + _shifts[i];
            if (!a.ShortSide.IsLeftOut(i))
                RowsInUse.Add(i);
        }
    }

    public int Digits => _round.Digits;

    /// <summary>Row i of A is multiplied by 2^Exponents[i].</summary>
    public int[] Exponents { get; }

    /// <summary>Those that are neither zero nor left out.</summary>
    public List<int> RowsInUse { get; } = [];

    /// <summary>The error of an entry: each column drops what falls below the last digit.</summary>
    public double Log2Rounding => Math.Log2(_a.N) - BigSum.BitsIn(Digits);

    /// <summary>The sum must be clear, and is left so.</summary>
    public BigFloat Entry(int realRow, int realColumn, BigSum sum)
    {
        int row = realRow / _a.Components;
        int column = realColumn / _a.Components;
        AddProductOfRows(realRow, realColumn, sum, negate: false);
        if (_a.Components == 2)
            AddProductOfRows(realRow ^ 1, realColumn ^ 1, sum, negate: realRow % 2 != realColumn % 2);
        if (realRow == realColumn && _round.Weighting == ColumnWeighting.Job)
        {
            sum.Add(_a.ShortSide.Ridge[row].High, 2 * _powers[row]);
            sum.Add(_a.ShortSide.Ridge[row].Low, 2 * _powers[row]);
        }

        BigFloat entry = sum.Take();
        int shift = _shifts[row] + _shifts[column];
        return entry.IsZero || shift == 0 ? entry : sum.Multiply(entry, BigFloat.Of(1, shift));
    }

    /// <summary>Whether two rows of A meet in some column, as far as their first real rows show.</summary>
    public bool Meet(int row, int other) => Window(row * _a.Components, other * _a.Components).ContainsAnyExcept(0);

    private void AddProductOfRows(int first, int second, BigSum sum, bool negate) =>
        sum.AddWindow(Window(first, second), BigGramRound.Top, negate);

    private Span<long> Window(int first, int second)
    {
        Span<long> row = _round.Row(_sums, Math.Max(first, second));
        return row.Slice(Math.Min(first, second) * _round.WindowLength, _round.WindowLength);
    }
}
