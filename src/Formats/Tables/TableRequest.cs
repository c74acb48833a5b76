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

    /// <summary>Columns that are not read, so that nothing in them can be an error.</summary>
    public IReadOnlyList<string> Excluded { get; init; } = [];

    /// <summary>The same, by name or by number, as <see cref="ReadOptions.DropColumns"/> gives them.</summary>
    public IReadOnlyList<string> Dropped { get; init; } = [];
}
