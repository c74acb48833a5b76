namespace Plumb;

/// <summary>What an input is to its job.</summary>
internal enum Role
{
    Matrix,

    /// <summary>The vectors to project, or the right-hand sides.</summary>
    Vectors,
    Offset,
    Scale,
    Weights,
    Factor,
}
