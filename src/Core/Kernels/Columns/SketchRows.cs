namespace Plumb.Kernels;

/// <summary>
/// For each column of a tile, its row of a sparse G as <see cref="SketchMatrix.SparseRows"/> gives it, and a
/// multiplier. An entry's column is entry >> 1, and its value is 1 − 2·(entry &amp; 1).
/// </summary>
internal readonly record struct SketchRows(LongArray<int> Entries, int PerRow, LongArray<double> Multipliers);
