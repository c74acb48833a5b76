using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// The sum of a hash of each nonzero value with its place. Factor files hold such sums, so it can never change.
/// </summary>
internal struct EntryHash : IEntryVisitor
{
    /// <summary>Enough for twice the longest short side.</summary>
    private const int RowBits = 16;

    public ulong Sum { get; private set; }

    public void Visit(long row, long column, int component, double value)
    {
        if (value == 0)
            return;
        ulong place = default(PositionalRandom).Bits((column << RowBits) + (2 * row) + component);
        Sum += PositionalRandom.Mix(BitConverter.DoubleToUInt64Bits(value) ^ place);
    }
}
