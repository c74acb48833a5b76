using Plumb.Formats;

namespace Plumb.Cli.Regress;

/// <summary>The model that the user asked for, by the names of its columns.</summary>
/// <param name="Target">Null for the one that the file's format marks.</param>
/// <param name="Columns">Null for all that have no other part.</param>
internal sealed record ModelSpec(
    string? Target, IReadOnlyList<string>? Columns, IReadOnlyList<string> Excluded, IReadOnlyList<string> Categorical, string? Weights, bool Intercept, double Ridge)
{
    /// <summary>What to read. An excluded column is read as text, so that nothing in it can be an error.</summary>
    public TableRequest Request => new()
    {
        Columns = Columns is null ? null : [.. Columns.Concat(Categorical).Concat(Excluded).Append(Target).Append(Weights).OfType<string>().Distinct()],
        Categorical = [.. Categorical.Concat(Excluded).Distinct()],
    };
}
