namespace Plumb.Method;

/// <summary>Tells the driver that the least norm in the user's units cannot be had together with a good fit.</summary>
internal sealed class RuinedFitException() : Exception("The least norm leans on the rounding of the matrix.");
