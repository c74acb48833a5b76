namespace Plumb;

/// <summary>
/// A family of wide operators that a node makes in place, block by block. A node finds the public classes with this
/// interface and a parameterless constructor in the assemblies named when it starts.
/// </summary>
/// <typeparam name="T"><see cref="double"/> or <see cref="System.Numerics.Complex"/>.</typeparam>
public interface IOperatorProvider<T>
    where T : unmanaged
{
    /// <summary>The NAME in <c>operator:NAME?key=value&amp;…</c>.</summary>
    string Name { get; }

    /// <summary>
    /// The size of the whole operator. Throws <see cref="ArgumentException"/> for parameters it cannot use.
    /// </summary>
    (int Rows, long Columns) GetSize(IReadOnlyDictionary<string, string> parameters);

    /// <summary>The given columns as an operator. The same arguments must give the same block on every node.</summary>
    ILinearOperator<T> CreateBlock(IReadOnlyDictionary<string, string> parameters, long firstColumn, int columns);
}
