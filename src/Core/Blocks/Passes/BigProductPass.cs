using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// r = b − A*·h and A·r, a column at a time. Each entry of r is rounded once, after it has cancelled.
/// </summary>
internal sealed class BigProductPass(BigProductRound round, Pass pass)
{
    /// <summary>A column adds up to four products to a window: one for each limb of two vectors.</summary>
    private const int ColumnsPerCarry = DigitWindow.ShortProductsPerCarry / 4;

    private readonly ColumnEntries _column = new(pass);
    private readonly ColumnDigits _entries = new();
    private readonly ColumnDigits _perturbation = new();
    private readonly BigSum _sum = new(round.Digits);
    private readonly int _split = round.Has(ProductTerms.SplitVectors) ? 2 : 1;
    private readonly bool _isWeighted = pass.Scaling.Mode == ScalingMode.Weights;

    /// <summary>The power of two that balances the column.</summary>
    private int _balance;

    public void Run()
    {
        for (long j = pass.Start; j < pass.End; j++)
        {
            _column.Load(j);
            _balance = round.Balance.Length == 0 ? 0 : _column.BalancingPower(round.Balance.Span());
            Load(_entries);
            if (round.Perturbation == 0)
                RunColumn(j);
            else
                RunPerturbedColumn(j);
            if ((j + 1 - pass.Start) % ColumnsPerCarry == 0)
                DigitWindow.CarryAll(round.Forward(pass.Partial), round.WindowLength);
        }

        DigitWindow.CarryAll(round.Forward(pass.Partial), round.WindowLength);
    }

    /// <summary>A scale belongs to the entries. A weight has no exact root, and goes whole to r.</summary>
    private void Load(ColumnDigits digits)
    {
        if (_isWeighted)
            digits.Load(_column, 1, 0, round.RowPowers.Span());
        else
            digits.Load(_column, _column.Scaling, pass.Scaling.Exponent + _balance, round.RowPowers.Span());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunColumn(long column)
    {
        double squares = 0;
        for (int v = 0; v < round.Vectors; v++)
        {
            _sum.Clear();
            SubtractImage(_entries, v);
            double image = _sum.Peek().High;
            (double High, double Low) r = AddVector(column, v);

            if (round.Has(ProductTerms.Scrambled))
                AddForward(_entries, (r.High * PositionalRandom.Stream(0, 0).Uniform(pass.Global(column)), 0), v);
            else
                AddForward(_entries, r, v);
            if (round.Output is LongOutput.Residual or LongOutput.Image)
                Write(column, v, round.Output == LongOutput.Image ? image : r.High);
            squares += AddSquare(r.High, v);
            BigProductRound.ImageSquares(pass.Partial, v) += image * image;
        }

        if (round.Output == LongOutput.Squares)
            pass.Slice(pass.Block.Output, column, 1).Values[0] = squares;
    }

    /// <summary>See <see cref="BigProductRound.Perturbation"/>.</summary>
    private void RunPerturbedColumn(long column)
    {
        _column.ReplaceByRounding(round.Perturbation);
        Load(_perturbation);
        int half = round.Vectors / 2;
        for (int v = 0; v < half; v++)
        {
            if (round.Has(ProductTerms.BothSides))
            {
                _sum.Clear();
                SubtractImage(_entries, v);
                AddForward(_perturbation, AddVector(column, v), v);
            }

            _sum.Clear();
            SubtractImage(_perturbation, v);
            SubtractImage(_entries, half + v);
            (double High, double Low) u = _sum.Peek();
            AddForward(_entries, u, v);
            AddSquare(u.High, v);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractImage(ColumnDigits entries, int v)
    {
        if (!round.Has(ProductTerms.Adjoint))
            return;
        for (int p = 0; p < _column.Count; p++)
            _sum.SubtractProduct(entries[p], round.ReadH(_column.RealRow(p), v));
    }

    /// <summary>Adds b, and gives the sum. A real vector that counts as complex has no second component.</summary>
    private (double High, double Low) AddVector(long column, int v)
    {
        if (!round.Has(ProductTerms.Vectors))
            return _sum.Peek();
        DenseView vectors = pass.Slice(pass.Block.Vectors, column, 1);
        if (v % _split < (int)vectors.Field)
        {
            double entry = vectors.Values[vectors.Offset(v / _split, 0) + (v % _split)];
            _sum.Add(DigitSpan.OfProduct(entry, round.LoadMultipliers[v], 0, stackalloc double[DigitSpan.ProductRoom]));
        }

        return _sum.Peek();
    }

    /// <summary>Returns the weighted square that it has added.</summary>
    private double AddSquare(double r, int v)
    {
        if (_isWeighted && _column.Scaling == 0)
            return 0;
        double weighted = _isWeighted ? r * _column.JobMultiplier : r;
        BigProductRound.ResidualSquares(pass.Partial, v) += weighted * weighted;
        return weighted * weighted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddForward(ColumnDigits entries, (double High, double Low) r, int v)
    {
        if (!round.Has(ProductTerms.Forward))
            return;
        (double weight, int power) = _isWeighted ? (_column.Scaling, pass.Scaling.Exponent) : (1, 0);
        Span<double> room = stackalloc double[DigitSpan.ProductRoom];
        foreach (double limb in (ReadOnlySpan<double>)[r.High, r.Low])
        {
            var weighted = DigitSpan.OfProduct(limb, weight, power, room);
            for (int p = 0; p < _column.Count && !weighted.IsZero; p++)
            {
                DigitSpan entry = entries[p];
                int slot = round.Top - entry.Exponent - weighted.Exponent;
                if (entry.IsZero || slot >= round.WindowLength)
                    continue;
                Span<long> window = round.Forward(pass.Partial, _column.RealRow(p), v);
                DigitWindow.AddProduct(window[slot..], entry.Digits, weighted.Padded, negate: false);
            }
        }
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private void Write(long column, int v, double value)
    {
        DenseView output = pass.Slice(pass.Block.Output, column, 1);
        double stored = Math.ScaleB(value, _balance) * round.StoreMultipliers[v];
        output.Values[output.Offset(v / _split, 0) + (v % _split)] = stored + 0.0;
    }
}
