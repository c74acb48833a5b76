namespace Plumb;

/// <summary>The subspace to project onto.</summary>
public enum Subspace
{
    /// <summary>The null space, {x : Ax = 0}.</summary>
    Null,

    /// <summary>The row space, its orthogonal complement.</summary>
    Row,
}
