namespace Plumb.Coordinator.State;

/// <summary>
/// Counts the changes to what the readers make of a file. A stored shape or factor holds only for the edition that
/// read its matrix. A record that names none is of edition 0.
/// </summary>
internal static class ReaderEdition
{
    /// <summary>Raise it whenever a file that a release took for a matrix comes to give other entries.</summary>
    public const int Current = 1;
}
