using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// The column blocks of the wide matrix A, with one job's long vectors beside them: all that the method knows of A.
/// Threads implement it in <see cref="LocalBlocks"/>, and the coordinator implements it with workers.
/// </summary>
internal interface IColumnBlocks
{
    /// <summary>
    /// Runs the round on every block and merges the partial results, in block order, into <paramref name="total"/>,
    /// which has <see cref="Round.PartialLength"/> doubles and is cleared first. If the round writes the long output,
    /// every block's slice of it is in place on return. Progress hears the fraction done, from any thread.
    /// </summary>
    void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation);
}
