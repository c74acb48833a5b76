using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The middle of the seven steps, δ = P⁻*·Y·P⁻¹·g, which solves A·A*·δ = g. The size of a correction is its energy ‖A*·δ‖:
/// that is its effect on a projection, and the norm in which refinement contracts.
/// </summary>
internal sealed class Corrector(Rounds rounds, ShortSide side, Factor factor, int count)
{
    private readonly MatrixView<double> _e = MatrixView.Allocate<double>(factor.P.R.RealRows, count);
    private readonly ConjugateGradients? _iteration = factor.V is null ? new(rounds, side, factor, count) : null;

    public double[] Energies { get; } = new double[count];

    /// <summary>The relative error to expect of the last solve.</summary>
    public double Contraction { get; private set; }

    public double PreconditionedCondition => _iteration?.Condition ?? factor.PreconditionedCondition;

    /// <summary>Replaces g by δ. An iteration may stop once each vector's error is within its allowance.</summary>
    public void Solve(MatrixView<double> g, ReadOnlySpan<double> allowances)
    {
        factor.P.Solve(g, _e, rounds.Threads);
        Contraction = factor.Contraction;
        if (factor.V is { } v)
        {
            v.Multiply(Op.Adjoint, _e, rounds.Threads);
            for (int j = 0; j < count; j++)
                Energies[j] = Norms.Two(_e.Column(j));
            v.Multiply(Op.None, _e, rounds.Threads);
        }
        else
        {
            Contraction += _iteration!.Solve(_e, allowances, Energies);
        }

        factor.P.SolveAdjoint(_e, g, rounds.Threads);
    }
}
