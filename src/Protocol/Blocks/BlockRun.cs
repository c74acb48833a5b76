using MessagePack;

namespace Plumb.Protocol;

/// <summary>
/// A subtree of the binary tree over the blocks: Count is a power of two, and First a multiple of it.
/// So First has the bit of Count set just when the run is its parent's right half.
/// </summary>
[MessagePackObject]
internal readonly record struct BlockRun([property: Key(0)] int First, [property: Key(1)] int Count)
{
    public IEnumerable<int> Blocks() => Enumerable.Range(First, Count);

    public bool Contains(int block) => block >= First && block < First + Count;

    public BlockRun Sibling() => new(First ^ Count, Count);

    public BlockRun Parent() => new(First & ~Count, 2 * Count);
}
