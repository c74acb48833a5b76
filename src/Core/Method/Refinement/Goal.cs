namespace Plumb.Method;

/// <summary>The results whose accuracy matters to a job.</summary>
[Flags]
internal enum Goal
{
    None = 0,

    /// <summary>r = b − A*·h.</summary>
    Residual = 1,

    /// <summary>A*·h.</summary>
    Image = 2,

    /// <summary>h itself.</summary>
    Coefficients = 4,

    /// <summary>All the digits of a double-double, as more arithmetic follows.</summary>
    Everything = 8,

    /// <summary>With that, for a dependent row: if something is left of it, three digits of that are enough.</summary>
    Leftover = 16,
}
