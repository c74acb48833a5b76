using Plumb.Blocks;

namespace Plumb.Method;

/// <summary>How a pass finds r = b − A*·h, and A·r. Each is slower than the one before.</summary>
internal enum PassKind
{
    /// <summary>No pass at all, and no r: the defect comes from the <see cref="AccurateSquare"/>.</summary>
    Square,

    /// <summary>In plain precision.</summary>
    Plain,

    /// <summary>From what the last accurate pass found, and a plain pass with what h has gained since.</summary>
    Update,

    /// <summary>In two limbs, by biased sums.</summary>
    Biased,

    DoubleDouble,

    /// <summary>The same, with A·r in three limbs.</summary>
    ThreeLimbs,
}

internal static class PassKinds
{
    /// <summary>Whether it finds r from b itself, and so measures it.</summary>
    public static bool IsAccurate(this PassKind kind) => kind >= PassKind.Biased;

    public static int Limbs(this PassKind kind) => kind switch
    {
        PassKind.Plain or PassKind.Update => 1,
        PassKind.ThreeLimbs => 3,
        _ => 2,
    };

    public static ProductTerms Terms(this PassKind kind) =>
        kind == PassKind.Biased ? ProductTerms.Biased : ProductTerms.None;
}
