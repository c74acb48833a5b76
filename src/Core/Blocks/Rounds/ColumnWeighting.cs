namespace Plumb.Blocks;

/// <summary>
/// What multiplies each column of A in a round on its entries. A scale or a weight of 0 leaves it out.
/// </summary>
internal enum ColumnWeighting
{
    /// <summary>The job's scale, or its weight's root.</summary>
    Job,

    /// <summary>One.</summary>
    Bare,

    /// <summary>What brings its norm to 1, once the rows have their multipliers.</summary>
    Balanced,

    /// <summary>What brings the geometric mean of its entries to 1, once the rows have their multipliers.</summary>
    Centred,
}
