namespace Plumb.Regression;

/// <summary>One term of a fitted model, in the table's units. What the data cannot tell is NaN.</summary>
public sealed class Coefficient
{
    internal Coefficient(string term, double estimate, double standardError, double tValue, double pValue)
    {
        Term = term;
        Estimate = estimate;
        StandardError = standardError;
        TValue = tValue;
        PValue = pValue;
    }

    /// <summary><c>(intercept)</c>, the name of a column of numbers, or <c>column=level</c> for a category.</summary>
    public string Term { get; }

    /// <summary>The change in the target for one unit of the term.</summary>
    public double Estimate { get; }

    /// <summary>The standard error of the estimate.</summary>
    public double StandardError { get; }

    /// <summary>The estimate over its standard error.</summary>
    public double TValue { get; }

    /// <summary>The two-sided tail of Student's t distribution beyond <see cref="TValue"/>.</summary>
    public double PValue { get; }
}
