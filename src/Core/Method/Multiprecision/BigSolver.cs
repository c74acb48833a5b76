using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Solves L·L*·h = A·b − offset in many digits, which leaves nothing to refine.</summary>
internal sealed class BigSolver(WideMatrix a, Factor factor, BigTriangle l, int count) : IEquationSolver
{
    /// <summary>
    /// A larger change of x, for the sake of rows that are dependent up to rounding, would be that rounding.
    /// </summary>
    private const double SlightChange = 1e-8;

    private readonly BigProducts _products = new(a, factor.P.Exponents, count, l.Digits)
    {
        Balance = factor.Big?.Balance,
    };

    private readonly BigFloat[][] _h = new BigFloat[count][];
    private readonly double[] _residualNorms = new double[count];
    private readonly double[] _imageNorms = new double[count];
    private readonly BigSum _sum = new(l.Digits);
    private ProductTerms _vectors;

    public ShortVectors H { get; } = new(a.RealRows, count);

    public Accuracy[] Accuracies { get; } = new Accuracy[count];

    public int Steps => 0;

    public double PreconditionedCondition => factor.PreconditionedCondition;

    public void Run(JobVectors b, IOffsets? offsets, IJudge judge, LongResult? result)
    {
        a.Monitor.Enter(Phase.Apply);
        Step1MultiplyByA.ChooseExponents(a, b, offsets);
        for (int v = 0; v < _products.LoadMultipliers.Length; v++)
            _products.LoadMultipliers[v] = b.LoadMultiplier(v);
        ShortVectors? c = offsets?.Load();
        Solve(b.ReadTerms, c);
        var dependencies = Dependencies.Of(a, factor);
        if (c is not null && _vectors == ProductTerms.None && dependencies is { IsExact: false })
            MeetDependentRows(c, dependencies);
        if (dependencies is { IsCostMeasured: true })
            Sensitivity.Measure(a, factor, b, _h, Accuracies);
        judge.Judge();
        if (result is not { Output: not LongOutput.None } wanted)
            return;

        a.Monitor.Enter(Phase.Output);
        ProductTerms terms = Step7MultiplyByAdjoint.Prepare(b, wanted, _products.StoreMultipliers);
        _products.Run(terms, _h, wanted.Output);
    }

    public void Run(ShortVectors offsets) => Solve(ProductTerms.None, offsets);

    public void RefineFurther()
    {
    }

    /// <summary>
    /// An h in double-double has too few digits for r, and a dependency that was fitted without the weights does not
    /// keep the weighted image. So the independent rows are fitted again. The norms stay those of the first h.
    /// </summary>
    public void ReplaceH(ShortVectors shortened)
    {
        for (int v = 0; v < count; v++)
        {
            for (int i = 0; i < a.RealRows; i++)
            {
                _sum.Add(shortened.High[i, v]);
                _sum.Add(shortened.Low[i, v]);
                _h[v][i] = _sum.Take();
            }
        }

        // Each correction is made from an r in double-double, and gains as many bits.
        const int BitsPerStep = 2 * Scalar.Bits;
        double[] corrections = new double[count];
        for (int bits = BitsPerStep; bits < factor.Bits; bits += BitsPerStep)
        {
            _products.Run(_vectors | ProductTerms.Adjoint | ProductTerms.Forward, _h);
            Team.For(count, a.Threads, v => corrections[v] = BigSteps.Correct(factor, _products, null, v, _h[v]));
            if (Enumerable.Range(0, count).All(v => DoubleDouble.Rounding * corrections[v] <= Accuracies[v].Error))
                break;
        }

        for (int v = 0; v < count; v++)
            RoundH(v);
    }

    public void SampleTerms() => _products.Run(ProductTerms.SampleOfTerms, _h);

    public double ResidualNorm(int vector) => _residualNorms[vector];

    public double ImageNorm(int vector) => _imageNorms[vector];

    public DoubleDouble Forward(int row, int vector)
    {
        _products.AddForward(_sum, row, vector);
        return DoubleDouble.Of(_sum.Take()).ScaleB(-factor.P.Exponents[row / a.Components]);
    }

    private void Solve(ProductTerms vectors, ShortVectors? offsets)
    {
        _vectors = vectors;
        bool hasVectors = vectors != ProductTerms.None;
        if (hasVectors)
            _products.Run(vectors | ProductTerms.Forward, []);
        Team.For(count, a.Threads, v => SolveOne(v, hasVectors, offsets));

        _products.Run(vectors | ProductTerms.Adjoint, _h);
        for (int v = 0; v < count; v++)
        {
            Accuracies[v].Residual = _residualNorms[v] = _products.ResidualNorm(v);
            Accuracies[v].Image = _imageNorms[v] = _products.ImageNorm(v);
        }
    }

    /// <summary>
    /// Such rows get what the others leave them, give or take their rounding, and they may be the largest. One step of
    /// least squares shares that out.
    /// </summary>
    private void MeetDependentRows(ShortVectors c, Dependencies dependencies)
    {
        _products.Run(ProductTerms.Adjoint | ProductTerms.Forward, _h);
        ShortVectors miss = new(a.RealRows, count);
        for (int v = 0; v < count; v++)
        {
            for (int i = 0; i < a.RealRows; i++)
                miss[i, v] = c[i, v] - Forward(i, v).ScaleB(factor.P.Exponents[i / a.Components]);
            dependencies.MoveToRange(miss, v);

            BigFloat[] corrected = [.. _h[v]];
            double change = BigSteps.Correct(factor, forward: null, miss, v, corrected);
            bool isNeeded = dependencies.GivenUp > 0 || UserNorm(miss, v) > Dependencies.Ruinous * UserNorm(c, v);
            if (change > SlightChange * Accuracies[v].Residual && !isNeeded)
                continue;
            _h[v] = corrected;
            Accuracies[v].Error += change;
        }

        double UserNorm(ShortVectors u, int v) =>
            Norms.Two([.. dependencies.Units.Select((unit, i) => u.High[i, v] / unit.High)]);
    }

    private void RoundH(int v)
    {
        for (int i = 0; i < a.RealRows; i++)
            H[i, v] = DoubleDouble.Of(_h[v][i]);
    }

    private void SolveOne(int v, bool hasVectors, ShortVectors? offsets)
    {
        a.Monitor.Cancellation.ThrowIfCancellationRequested();
        _h[v] = new BigFloat[a.RealRows];
        double image = BigSteps.Correct(factor, hasVectors ? _products : null, offsets, v, _h[v]);
        RoundH(v);

        double size = image + (hasVectors ? _products.ResidualNorm(v) : 0);
        Accuracies[v] = new()
        {
            Error = factor.Contraction * size,
            FirstImage = image,
            Size = size,
            EquilibratedNorm = H.Norm(v),
        };
    }
}
