using Plumb.Kernels;

namespace Plumb.Formats;

internal abstract record TableColumn(string Name);

/// <summary>Finite numbers, with NaN where one is missing.</summary>
internal sealed record NumericColumn(string Name, LongArray<double> Values) : TableColumn(Name);

/// <summary>Each code is an index into the ordinally sorted levels, or <see cref="Missing"/>.</summary>
internal sealed record CategoricalColumn(string Name, LongArray<int> Codes, IReadOnlyList<string> Levels)
    : TableColumn(Name)
{
    public const int Missing = -1;
}

/// <summary>
/// Finite numbers in the given rows, which ascend, and zeros elsewhere: a LIBSVM feature, or a sparse matrix's column.
/// </summary>
internal sealed record SparseColumn(string Name, LongArray<int> Rows, LongArray<double> Values) : TableColumn(Name);
