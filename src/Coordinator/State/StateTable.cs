namespace Plumb.Coordinator.State;

/// <summary>The tables of the <see cref="StateDatabase"/>, by their names in SQL.</summary>
internal enum StateTable
{
    Jobs,
    Matrices,
}
