using System.Numerics;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>A job that has a solution, on a <see cref="HardMatrix"/>. All of it follows from the seed.</summary>
internal sealed class HardJob
{
    private readonly Random _random;
    private readonly Form _form;

    /// <param name="seed">Decides the job.</param>
    /// <param name="hasOptions">Whether it is on an operator, or has options that limit what Plumb may do.</param>
    /// <param name="leastDependent">How many lines of the short side, at least, follow from the others.</param>
    public HardJob(int seed, bool hasOptions = false, int leastDependent = 0)
    {
        Seed = seed;
        _random = new(seed);
        A = new(_random, leastDependent);
        _form = (Form)_random.Next(3);
        JobCommand command = _random.Next(6) switch
        {
            0 => JobCommand.Leverage,
            1 or 2 => JobCommand.Project,
            _ => JobCommand.Lstsq,
        };
        Spec = new(command) { Options = new() { Seed = seed, Threads = 1 } };
        bool isTall = A.Rows > A.Columns;
        if (command == JobCommand.Project || (command == JobCommand.Leverage && !isTall))
            Scale = Stiff(A.Columns, orders: 8);
        else
            Weights = Stiff(A.Rows, orders: 20);

        if (command == JobCommand.Project)
        {
            Spec = Spec with { Onto = Pick(Subspace.Null, Subspace.Null, Subspace.Row) };
            Vectors = Normal(A.Columns);
            if (Spec.Onto == Subspace.Null && _random.Next(2) == 0)
                Offset = InRange(Pick(A.Meant, Scaled(A.Meant)));
        }

        if (command == JobCommand.Lstsq)
        {
            double ridge = _random.Next(4) == 0 ? Math.Pow(10, _random.Next(-24, 9)) : 0;
            bool isRegression = isTall && _random.Next(3) == 0;
            bool wantsResidual = isTall && _random.Next(3) == 0;
            Spec = Spec with { Ridge = ridge, WantStatistics = isRegression, WantResidual = wantsResidual };
            Vectors = _random.Next(3) == 0 ? InRange(A.Meant) : Normal(A.Rows);
        }

        if (!hasOptions)
            return;
        _form = Pick(_form, _form, Form.Operator);
        FactorOptions options = Spec.Options with
        {
            Refinements = Pick<int?>(null, null, 0, 1, 3),
            Method = Pick(SolveMethod.Auto, SolveMethod.Iterative),
            Sketch = Pick(SketchKind.Sparse, SketchKind.Gaussian),
            RankTolerance = Pick<double?>(null, null, 0, 1e-9),
        };
        Spec = Spec with { Options = options };
    }

    public int Seed { get; }

    public HardMatrix A { get; }

    public bool IsOperator => _form == Form.Operator;

    public JobSpec Spec { get; }

    public Complex[,] Vectors { get; }

    public Complex[,] Offset { get; }

    public double[] Scale { get; }

    public double[] Weights { get; }

    /// <summary>One for each real row of the exact matrix.</summary>
    public double[] RealWeights => [.. Enumerable.Range(0, A.Exact.Rows).Select(i => Weights?[i / A.Components] ?? 1)];

    public JobResult Run() => Jobs.Run(
        Spec,
        Jobs.Data(A.Stored, _form),
        (Role.Vectors, Vectors),
        (Role.Offset, Offset),
        (Role.Scale, Jobs.Column(Scale)),
        (Role.Weights, Jobs.Column(Weights)));

    public ExactMatrix Scaled(ExactMatrix a) => a.Map((_, j, entry) => entry * (Scale?[j / A.Components] ?? 1));

    public ExactMatrix Exactly(Complex[,] vectors) => ExactMatrix.OfVectors(vectors, A.Components);

    public override string ToString()
    {
        (bool Has, string Name)[] features =
        [
            (A.Components == 2, "complex"),
            (IsOperator, "operator"),
            (Spec.Options.Refinements is not null, $"steps={Spec.Options.Refinements}"),
            (Spec.Options.RankTolerance is not null, $"tolerance={Spec.Options.RankTolerance}"),
            (Spec.Options.Method == SolveMethod.Iterative, "iterative"),
            (Scale is not null, "scale"),
            (Weights is not null, "weights"),
            (Spec.Ridge > 0, "ridge"),
            (Offset is not null, "offset"),
            (Spec.WantResidual, "residual"),
            (Spec.WantStatistics, "statistics"),
        ];
        string names = string.Join(' ', features.Where(feature => feature.Has).Select(feature => feature.Name));
        return $"seed {Seed}: {Spec.Command} {A.Rows}×{A.Columns} {A.Structure} {names}";
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private Complex[,] Normal(int length) => Jobs.Table(length, 1, (_, _) => A.Number());

    /// <summary>A·x, rounded, for an x that leaves out the columns whose scale is 0.</summary>
    private Complex[,] InRange(ExactMatrix a)
    {
        var x = Jobs.Table(A.Columns, 1, (j, _) => Scale?[j] == 0 ? 0 : A.Number());
        return (a * Exactly(x)).Round(A.Components, step: 1);
    }

    /// <summary>
    /// None; or from 10^−orders to 10^orders, at those two ends or anywhere between, and at times zero.
    /// </summary>
    private double[] Stiff(int count, int orders)
    {
        if (_random.Next(2) == 0)
            return null;
        double heavyShare = _random.NextDouble();
        double zeroShare = Pick(0, 0, 0, 0.2);
        Func<double> exponent = Pick<Func<double>>(
            () => _random.NextDouble() < heavyShare * heavyShare ? orders : -orders,
            () => orders * ((2 * _random.NextDouble()) - 1),
            () => _random.NextDouble());
        double Entry() => _random.NextDouble() < zeroShare ? 0 : Math.Pow(10, exponent());
        return [.. Enumerable.Range(0, count).Select(_ => Entry())];
    }
}
