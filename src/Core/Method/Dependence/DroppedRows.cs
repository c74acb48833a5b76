using System.Runtime.CompilerServices;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>Whether a factor's rank can be trusted, and what dropping its dependent rows may cost the image.</summary>
/// <param name="IsConfirmed">As <see cref="Diagnosis.IsConfirmed"/>.</param>
/// <param name="GivenUp">As <see cref="Diagnosis.GivenUp"/>.</param>
/// <param name="Distance">As <see cref="Diagnosis.Distance"/>.</param>
/// <param name="InverseNorm">‖A⁺‖ in equilibrated units.</param>
internal sealed record DroppedRows(bool IsConfirmed, int GivenUp, double Distance, double InverseNorm)
{
    /// <summary>The random combinations that stand in for many dependencies.</summary>
    private const int Combinations = 4;

    /// <summary>Up to so many, fitting each row costs about as much as factoring.</summary>
    private const int FewRows = 16;

    private static readonly ConditionalWeakTable<Preconditioner, StrongBox<DroppedRows?>> Sampled = [];

    /// <summary>Null at full rank.</summary>
    public static DroppedRows? Of(WideMatrix a, Factor factor)
    {
        if (factor.P.DependentRows > FewRows && factor.Big is null && !NeedsNullSpace(a.Plan))
        {
            StrongBox<DroppedRows?> box = Sampled.GetOrCreateValue(factor.P);
            using (CancellableLock.Enter(box, a.Monitor.Cancellation))
                box.Value ??= FromCombinations(a, factor);
            if (box.Value.IsConfirmed)
                return box.Value;
        }

        return Dependencies.Of(a, factor)?.Dropped;
    }

    /// <summary>The other jobs need only the row space, which the rows that are kept span.</summary>
    public static bool NeedsNullSpace(JobPlan plan) => plan.Spec.Command switch
    {
        JobCommand.Factor or JobCommand.Leverage => false,
        JobCommand.Project => !plan.IsWide || plan.Find(Role.Offset) is not null,
        _ => true,
    };

    /// <summary>
    /// How far the image A*·h may be from that of a matrix in which the dependencies are exact: the usual first-order
    /// effect of moving A by <see cref="Distance"/>.
    /// </summary>
    /// <param name="coefficients">‖h‖ in equilibrated units.</param>
    /// <param name="residual">‖r‖.</param>
    public double ImageCost(double coefficients, double residual) =>
        Distance == 0 ? 0 : Distance * (coefficients + (InverseNorm * Math.Max(0, residual)));

    private static DroppedRows FromCombinations(WideMatrix a, Factor factor)
    {
        NullVectors found = NullVectorFit.Run(a, factor, Combinations);
        Diagnosis diagnosis = Diagnosis.Of(a, factor.P, new(factor.Options.RankTolerance), found);

        // What is left of one row is diluted by the others in a combination.
        double distance = diagnosis.Distance * Math.Sqrt(factor.P.DependentRows);
        bool isConfirmed = diagnosis is { IsConfirmed: true, GivenUp: 0 } && Diagnosis.HasGap(distance, found);
        return new(isConfirmed, GivenUp: 0, distance, factor.Equilibrated.InverseNorm);
    }
}
