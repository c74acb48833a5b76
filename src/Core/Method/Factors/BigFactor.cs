namespace Plumb.Method;

/// <summary>What a factor in multiprecision has beyond P, which is only its rounding.</summary>
/// <param name="L">
/// L·L* = A·A* + λ, for the equilibrated independent rows in pivot order. A complex entry is a 2×2 block.
/// </param>
/// <param name="NullVectors">Null unless some rows are dependent.</param>
internal sealed record BigFactor(BigTriangle L, NullVectors? NullVectors)
{
    /// <summary>If L is of A with balanced columns, the powers of two for the rows that decide that balance.</summary>
    public int[]? Balance { get; init; }
}
