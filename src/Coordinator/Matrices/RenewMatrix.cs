using Plumb.Coordinator.State;
using Plumb.Method;

namespace Plumb.Coordinator.Matrices;

/// <summary>
/// Loads a matrix whose record is stale, and gives the record that holds for today's readers. The caller then has a
/// hold on that record's factor file.
/// </summary>
internal delegate (MatrixRecord Record, LoadedMatrix Loaded) RenewMatrix(
    MatrixRecord stale, Factor stored, CancellationToken cancellation);
