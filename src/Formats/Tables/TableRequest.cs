namespace Plumb.Formats;

/// <summary>
/// Which columns of a table to read. Names match in any letter case, and a wrong one is refused with a suggestion.
/// </summary>
internal sealed record TableRequest
{
    /// <summary>Null for all.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns to read as categories even if they hold numbers.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];
}
