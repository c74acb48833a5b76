namespace Plumb;

/// <summary>The random matrix G of the sketch S = A·G.</summary>
public enum SketchKind
{
    /// <summary>Eight entries of ±1 in each row. The fastest, and the default.</summary>
    Sparse,

    /// <summary>Standard normal entries.</summary>
    Gaussian,

    /// <summary>Entries uniform on [−1, 1].</summary>
    Uniform,
}
