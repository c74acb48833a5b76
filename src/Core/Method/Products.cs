using System.Runtime.CompilerServices;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The product round for a fixed count of vectors: r = b + A*·h on the blocks, and g = A·r + λ·h − c back here.
/// Its callers work with the equilibrated rows E·A, and it converts. To the blocks a complex h is the two real vectors h and −i·h,
/// which give the real and the imaginary part of A*·h.
/// </summary>
internal sealed class Products
{
    private readonly Rounds _rounds;
    private readonly ShortSide _side;
    private readonly int[] _exponents;
    private readonly double[] _rowScales;
    private readonly int _count;
    private readonly Round _round = new() { Kind = RoundKind.Product };
    private LongArray<double> _operand;
    private LongArray<double> _total;

    public Products(Rounds rounds, ShortSide side, int[] exponents, int count)
    {
        (_rounds, _side, _exponents, _count) = (rounds, side, exponents, count);
        _rowScales = new double[rounds.RealRows];
        for (int i = 0; i < _rowScales.Length; i++)
            _rowScales[i] = Math.ScaleB(1, exponents[i / rounds.Parts]);
        (LoadFactors, StoreFactors) = (new double[count * rounds.Parts], new double[count * rounds.Parts]);
        Array.Fill(LoadFactors, 1);
    }

    /// <summary>What each real long vector is multiplied by as it is read.</summary>
    public double[] LoadFactors { get; }

    /// <summary>What each real long vector is multiplied by as it is written.</summary>
    public double[] StoreFactors { get; }

    /// <summary>Whether h is a preconditioner, to be broadcast.</summary>
    public bool Broadcasts { get; init; }

    public void Run(RoundParts parts, MatrixView<double> h, LongOutput output = LongOutput.None) => Run(parts, h, default, 1, output);

    public void Run(RoundParts parts, ShortVectors h, int limbs, LongOutput output = LongOutput.None) => Run(parts, h.High, h.Low, limbs, output);

    /// <summary>‖r‖ in the last round, weighted.</summary>
    public double ResidualNorm(int vector) => Norm(vector, 0);

    /// <summary>‖A*·h‖ in the last round.</summary>
    public double ImageNorm(int vector) => Norm(vector, 1);

    /// <summary>An entry of the last round's A·r, not equilibrated.</summary>
    public DoubleDouble Forward(int row, int vector)
    {
        TripleSum<Lanes64> sum = ForwardSum(_round.Layout, row, vector);
        return new DoubleDouble(sum.High.Value) + new DoubleDouble(sum.Middle.Value, sum.Low.Value);
    }

    /// <summary>g = A·r + λ·h − c from the last round. The terms cancel, so they are added in full precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gradient(MatrixView<double> high, MatrixView<double> low, ShortVectors? c, MatrixView<double> g)
    {
        GroupLayout layout = _round.Layout;
        bool isCopy = _round.Limbs == 1 && _rounds.Parts == 1 && c is null && !_side.HasRidge;
        for (int v = 0; v < _count; v++)
        {
            Span<double> column = g.Column(v), scales = _rowScales;
            if (isCopy)
                StridedCopy.Run(_total.Slice(layout.Start(v)), layout.Width, g.Values.Slice(v * g.Stride), 1, column.Length, 1);
            for (int i = 0; i < column.Length; i++)
                column[i] = scales[i] * (isCopy ? column[i] : Combine(layout, i, v, new(high[i, v], low.Rows == 0 ? 0 : low[i, v]), c?[i, v] ?? default));
        }
    }

    private double Combine(GroupLayout layout, int row, int vector, DoubleDouble h, DoubleDouble c)
    {
        TripleSum<Lanes64> sum = ForwardSum(layout, row, vector);
        double scale = _rowScales[row];
        sum = TripleSum<Lanes64>.Add(sum, new() { High = new(-c.High / scale), Middle = new(-c.Low / scale) });
        if (_side.HasRidge)
        {
            DoubleDouble ridge = _side.Ridge[row / _rounds.Parts].ScaleB(_exponents[row / _rounds.Parts]);
            sum = TripleSum<Lanes64>.AddProduct(sum, new(ridge.High), new(h.High), new(h.Low));
            sum = TripleSum<Lanes64>.AddProduct(sum, new(ridge.Low), new(h.High), new(h.Low));
        }

        return sum.High.Value + sum.Middle.Value + sum.Low.Value;
    }

    private TripleSum<Lanes64> ForwardSum(GroupLayout layout, int row, int vector)
    {
        if (_rounds.Parts == 1)
            return Load(layout, row, vector, 1);
        return TripleSum<Lanes64>.Add(Load(layout, row, 2 * vector, 1), Load(layout, row ^ 1, (2 * vector) + 1, row % 2 == 0 ? -1 : 1));
    }

    private TripleSum<Lanes64> Load(GroupLayout layout, int row, int realVector, double sign)
    {
        long at = layout.Start(realVector) + ((long)row * layout.Width), plane = layout.LimbLength;
        int limbs = _round.Limbs;
        return new() { High = new(sign * _total[at]), Middle = new(limbs > 1 ? sign * _total[at + plane] : 0), Low = new(limbs > 2 ? sign * _total[at + (2 * plane)] : 0) };
    }

    private void Run(RoundParts parts, MatrixView<double> high, MatrixView<double> low, int limbs, LongOutput output)
    {
        GroupLayout layout = new(_rounds.RealRows, LoadFactors.Length, ChooseWidth(limbs));
        (_round.Parts, _round.Limbs, _round.Layout, _round.Output) = (parts, limbs, layout, output);
        _round.PartialLength = _round.NormsStart + layout.NormsLength;
        long header = 2 * layout.ListLength, hLength = _round.Has(RoundParts.Adjoint) ? Math.Min(limbs, 2) * layout.LimbLength : 0;
        LongArray<double> operand = Reserve(ref _operand, header + hLength);
        operand.Clear();
        LoadFactors.CopyTo(operand.Span(0, LoadFactors.Length));
        StoreFactors.CopyTo(operand.Span(layout.ListLength, StoreFactors.Length));
        if (hLength > 0)
            Pack(layout, high, operand.Slice(header));
        if (hLength > 0 && limbs > 1)
            Pack(layout, low, operand.Slice(header + layout.LimbLength));
        (_round.Operand, _round.Broadcast) = Broadcasts ? (operand.Slice(0, header), new Broadcast(Guid.NewGuid(), operand.Slice(header))) : (operand, null);
        _rounds.Run(_round, Reserve(ref _total, _round.PartialLength));
    }

    private static LongArray<double> Reserve(ref LongArray<double> buffer, long length)
    {
        if (buffer.Length < length)
            buffer = LongArray.Allocate<double>(length);
        return buffer.Slice(0, length);
    }

    /// <summary>Sparse kernels put vectors side by side in a register. Dense ones do so only through GEMM, and operators never.</summary>
    private int ChooseWidth(int limbs)
    {
        MatrixKind kind = _rounds.Plan.Matrix.Kind;
        int vectors = LoadFactors.Length;
        if (vectors < 3 || kind == MatrixKind.Operator || (kind == MatrixKind.Dense && (limbs > 1 || vectors < 6)))
            return 1;
        return limbs > 1 || vectors <= 16 ? 8 : 32;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(GroupLayout layout, MatrixView<double> h, LongArray<double> target)
    {
        int parts = _rounds.Parts;
        for (int v = 0; v < _count; v++)
        {
            ReadOnlySpan<double> column = h.Column(v), scales = _rowScales;
            long at = layout.Start(v * parts), turned = layout.Start((v * parts) + parts - 1);
            for (int i = 0; i < column.Length; i++)
                target[at + ((long)i * layout.Width)] = column[i] * scales[i];
            for (int i = 0; parts == 2 && i < column.Length; i++)
                target[turned + ((long)i * layout.Width)] = (i % 2 == 0 ? column[i + 1] : -column[i - 1]) * scales[i];
        }
    }

    private double Norm(int vector, int which)
    {
        GroupLayout layout = _round.Layout;
        int slots = ResidualStep.NormSlots(layout.Width);
        double sum = 0;
        for (int v = vector * _rounds.Parts; v < (vector + 1) * _rounds.Parts; v++)
        {
            LongArray<double> norms = layout.Norms(_total.Slice(_round.NormsStart), v / layout.Width);
            for (int slot = v % layout.Width; slot < slots; slot += layout.Width)
                sum += norms[(which * slots) + slot];
        }

        return Math.Sqrt(sum);
    }
}
