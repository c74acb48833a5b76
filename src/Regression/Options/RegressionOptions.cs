namespace Plumb.Regression;

/// <summary>The model to fit, by the names of a table's columns. Names match in any letter case.</summary>
public sealed class RegressionOptions
{
    /// <summary>The column to explain. A LIBSVM file needs none: its label is the target.</summary>
    public string? Target { get; init; }

    /// <summary>The columns that explain it, in this order. By default, all but the target and the weights.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns to leave out, such as an id.</summary>
    public IReadOnlyList<string> Exclude { get; init; } = [];

    /// <summary>Columns to treat as categories, even if they hold numbers.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>The column with each row's weight, 0 or more. By default, all rows weigh the same.</summary>
    public string? Weights { get; init; }

    /// <summary>Whether the model starts with the term <c>(intercept)</c>. By default it does.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>Adds this multiple of the sum of the squared coefficients, the intercept aside. By default 0.</summary>
    public double Ridge { get; init; }

    /// <summary>How the least-squares problem is solved. Its threads also read the table.</summary>
    public FactorOptions Solver { get; init; } = new();

    /// <summary>What messages call these options.</summary>
    internal OptionNames Names { get; init; } = OptionNames.Library;
}
