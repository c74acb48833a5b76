using Plumb.Data;

namespace Plumb.Problem;

internal enum JobCommand
{
    Factor,
    Project,
    Lstsq,
    Leverage,
}

/// <summary>What to compute, apart from the data.</summary>
internal sealed record JobSpec(JobCommand Command)
{
    public FactorOptions Options { get; init; } = new();

    public Subspace Onto { get; init; }

    /// <summary>Use the conjugate transpose of the matrix.</summary>
    public bool Transpose { get; init; }

    public double Ridge { get; init; }

    /// <summary>How many of the first unknowns the ridge leaves alone. Needs the equations on the long side.</summary>
    public int UnpenalisedTerms { get; init; }

    public bool WantResidual { get; init; }

    /// <summary>
    /// Also compute <see cref="FitStatistics"/>. Needs the equations on the long side, and one vector.
    /// </summary>
    public bool WantStatistics { get; init; }

    /// <summary>The side of the stored matrix that is cut into blocks, if not its longer one.</summary>
    public Axis? LongAxis { get; init; }

    /// <summary>The words in which errors and warnings give advice.</summary>
    public SettingNames Names { get; init; } = SettingNames.Library;

    public Demand Demand => new(Options.Tolerance ?? 0);

    /// <summary>Whether the unknowns, after any transpose, lie along the long side.</summary>
    public bool IsWide(Axis longAxis) => longAxis == (Transpose ? Axis.Rows : Axis.Columns);
}
