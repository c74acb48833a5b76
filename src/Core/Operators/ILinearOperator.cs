namespace Plumb;

/// <summary>A matrix known only by its products. Plumb calls one instance from one thread at a time.</summary>
/// <typeparam name="T"><see cref="double"/> or <see cref="System.Numerics.Complex"/>.</typeparam>
public interface ILinearOperator<T>
    where T : unmanaged
{
    /// <summary>The length of A·x.</summary>
    int Rows { get; }

    /// <summary>The length of x.</summary>
    int Columns { get; }

    /// <summary>Overwrites <paramref name="result"/> with A·x.</summary>
    void Apply(ReadOnlySpan<T> x, Span<T> result);

    /// <summary>Overwrites <paramref name="result"/> with A*·y, where A* is the conjugate transpose.</summary>
    void ApplyAdjoint(ReadOnlySpan<T> y, Span<T> result);
}
