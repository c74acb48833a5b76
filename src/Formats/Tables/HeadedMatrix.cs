using Plumb.Data;

namespace Plumb.Formats;

/// <summary>One file's matrix, with the names of its columns.</summary>
/// <param name="Source">The matrix, which the caller disposes.</param>
/// <param name="Names">
/// One for each column of the matrix, as the file spells them, so that some may be empty or equal; or null if the file
/// has none. They are made on demand, since a wide matrix has millions and seldom needs them.
/// </param>
internal sealed record HeadedMatrix(IMatrixSource Source, Lazy<string[]>? Names = null);
