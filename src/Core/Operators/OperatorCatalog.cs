using System.Numerics;
using System.Reflection;
using Plumb.Data;

namespace Plumb.Operators;

/// <summary>
/// The operators that this process can make, addressed as <c>operator:NAME?key=value&amp;…</c>. The test matrix is
/// built in: <c>operator:paper?rows=M&amp;columns=N&amp;condition=K[&amp;dense=true][&amp;seed=S]</c>.
/// </summary>
internal sealed class OperatorCatalog
{
    private const string Scheme = "operator:";

    private readonly Dictionary<string, Family> _families = new() { ["paper"] = PaperMatrix.Open };
    private readonly SettingNames _names;

    public OperatorCatalog(IEnumerable<Assembly> assemblies, SettingNames names)
    {
        _names = names;
        foreach (Assembly assembly in assemblies)
        {
            foreach (Type type in assembly.GetExportedTypes().Where(CanCreate))
            {
                Register<double>(type);
                Register<Complex>(type);
            }
        }
    }

    private delegate IMatrixSource Family(IReadOnlyDictionary<string, string> parameters);

    public static bool IsAddress(string text) => text.StartsWith(Scheme, StringComparison.Ordinal);

    /// <summary>
    /// Throws <see cref="InvalidInputException"/> for an unknown name or bad parameters. Only its columns can be read.
    /// </summary>
    public IMatrixSource Open(string address)
    {
        string withoutScheme = IsAddress(address) ? address[Scheme.Length..] : address;
        string[] halves = withoutScheme.Split('?', 2);
        string name = halves[0];
        string query = halves.Length == 2 ? halves[1] : "";
        if (!_families.TryGetValue(name, out Family? open))
        {
            string known = string.Join(", ", _families.Keys);
            throw new InvalidInputException(
                $"{address}: no operator is named '{name}' here (known: {known}); {_names.Operators} names more");
        }

        return open(ParseQuery(query, address));
    }

    private static bool CanCreate(Type type) =>
        !type.IsAbstract && !type.ContainsGenericParameters && type.GetConstructor(Type.EmptyTypes) is not null;

    private static Dictionary<string, string> ParseQuery(string query, string address)
    {
        Dictionary<string, string> parameters = [];
        foreach (string pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] sides = pair.Split('=', 2);
            string key = Uri.UnescapeDataString(sides[0]);
            if (sides.Length != 2 || parameters.ContainsKey(key))
                throw new InvalidInputException($"{address}: '{pair}' is not key=value, or repeats a key");
            parameters.Add(key, Uri.UnescapeDataString(sides[1]));
        }

        return parameters;
    }

    private void Register<T>(Type type)
        where T : unmanaged
    {
        if (!typeof(IOperatorProvider<T>).IsAssignableFrom(type))
            return;
        var provider = (IOperatorProvider<T>)Activator.CreateInstance(type)!;
        bool isNew = _families.TryAdd(provider.Name, parameters => new ProvidedSource<T>(provider, parameters, _names));
        if (!isNew)
        {
            string? assembly = type.Assembly.GetName().Name;
            throw new InvalidInputException($"{assembly}: two operators are named '{provider.Name}'");
        }
    }
}
