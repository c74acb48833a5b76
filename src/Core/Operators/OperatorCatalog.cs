using System.Reflection;
using Plumb.Data;

namespace Plumb.Operators;

/// <summary>
/// The operators that this process can make, addressed as <c>operator:NAME?key=value&amp;…</c>. The test matrix is built in:
/// <c>operator:paper?rows=M&amp;columns=N&amp;condition=K[&amp;dense=true][&amp;seed=S]</c>.
/// </summary>
internal sealed class OperatorCatalog(IEnumerable<Assembly> assemblies)
{
    public static bool IsAddress(string text) => text.StartsWith("operator:", StringComparison.Ordinal);

    /// <summary>Throws <see cref="InvalidInputException"/> for an unknown name or bad parameters. Only its columns can be read.</summary>
    public IMatrixSource Open(string address) => throw new NotImplementedException($"{assemblies}");
}
