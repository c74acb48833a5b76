using System.Numerics;

namespace Plumb.Method;

/// <summary>What one sketch gave. It becomes a <see cref="Factor"/> once it has passed the safeguards.</summary>
/// <param name="Qr">P, with its doubtful rows still in it.</param>
/// <param name="Y">For as many rows as X was positive on. Null if it was skipped.</param>
internal sealed record Candidate<T>(RankedQr<T> Qr, InverseGram? Y)
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Whether X was summed in single precision.</summary>
    public bool IsRough { get; init; }

    /// <summary>After squaring, the Cholesky factor of A·A*. It takes the place of R, and Y is the identity.</summary>
    public Triangle? Root { get; init; }

    /// <summary>That A·A*, if it was formed in double-double.</summary>
    public AccurateSquare? Square { get; init; }
}
