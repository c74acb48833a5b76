using System.Numerics;
using System.Reflection;
using Plumb.Data;

namespace Plumb.Operators;

/// <summary>
/// The operators that this process can make, addressed as <c>operator:NAME?key=value&amp;…</c>. The test matrix is built in:
/// <c>operator:paper?rows=M&amp;columns=N&amp;condition=K[&amp;dense=true][&amp;seed=S]</c>.
/// </summary>
internal sealed class OperatorCatalog
{
    private const string Scheme = "operator:";

    private readonly Dictionary<string, Func<IReadOnlyDictionary<string, string>, IMatrixSource>> _families = new() { ["paper"] = PaperMatrix.Open };

    private readonly SettingNames _names;

    public OperatorCatalog(IEnumerable<Assembly> assemblies, SettingNames names)
    {
        _names = names;
        foreach (Assembly assembly in assemblies)
        {
            foreach (Type type in assembly.GetExportedTypes())
            {
                if (type.IsAbstract || type.ContainsGenericParameters || type.GetConstructor(Type.EmptyTypes) is null)
                    continue;
                Register<double>(type);
                Register<Complex>(type);
            }
        }
    }

    public static bool IsAddress(string text) => text.StartsWith(Scheme, StringComparison.Ordinal);

    /// <summary>Throws <see cref="InvalidInputException"/> for an unknown name or bad parameters. Only its columns can be read.</summary>
    public IMatrixSource Open(string address)
    {
        string[] halves = address[(IsAddress(address) ? Scheme.Length : 0)..].Split('?', 2);
        if (!_families.TryGetValue(halves[0], out Func<IReadOnlyDictionary<string, string>, IMatrixSource>? open))
            throw new InvalidInputException($"{address}: no operator is named '{halves[0]}' here (known: {string.Join(", ", _families.Keys)}); {_names.Operators} names more");
        Dictionary<string, string> parameters = [];
        foreach (string pair in halves.Length == 1 ? [] : halves[1].Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] parts = pair.Split('=', 2);
            if (parts.Length != 2 || !parameters.TryAdd(Uri.UnescapeDataString(parts[0]), Uri.UnescapeDataString(parts[1])))
                throw new InvalidInputException($"{address}: '{pair}' is not key=value, or repeats a key");
        }

        return open(parameters);
    }

    private void Register<T>(Type type)
        where T : unmanaged
    {
        if (!typeof(IOperatorProvider<T>).IsAssignableFrom(type))
            return;
        var provider = (IOperatorProvider<T>)Activator.CreateInstance(type)!;
        if (!_families.TryAdd(provider.Name, parameters => new ProvidedSource<T>(provider, parameters, _names)))
            throw new InvalidInputException($"{type.Assembly.GetName().Name}: two operators are named '{provider.Name}'");
    }
}
