using System.Numerics;

namespace Plumb.Method;

/// <summary>What one sketch gave. It becomes a <see cref="Factor"/> once it has passed the safeguards.</summary>
/// <param name="Qr">P, with its doubtful rows still in it.</param>
/// <param name="Y">For as many rows as X was positive on. Null if it was skipped.</param>
/// <param name="IsSquared">Whether X came from A·A* itself.</param>
internal sealed record Draft<T>(RankedQr<T> Qr, InverseGram? Y, bool IsSquared = false)
    where T : unmanaged, INumberBase<T>;
