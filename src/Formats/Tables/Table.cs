using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Which columns of a table to read. Names match in any letter case, and a wrong one is refused with a suggestion.</summary>
internal sealed record TableRequest
{
    /// <summary>Null for all.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns to read as categories even if they hold numbers.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];
}

internal abstract record TableColumn(string Name);

/// <summary>Finite numbers, with NaN where one is missing.</summary>
internal sealed record NumericColumn(string Name, LongArray<double> Values) : TableColumn(Name);

/// <summary>Each code is an index into the ordinally sorted levels, or <see cref="Missing"/>.</summary>
internal sealed record CategoricalColumn(string Name, LongArray<int> Codes, IReadOnlyList<string> Levels) : TableColumn(Name)
{
    public const int Missing = -1;
}

/// <summary>Finite numbers in the given rows, which ascend, and zeros elsewhere: a feature of a LIBSVM file, or a column of a sparse matrix.</summary>
internal sealed record SparseColumn(string Name, LongArray<int> Rows, LongArray<double> Values) : TableColumn(Name);

/// <summary>Named columns of one length, in the file's order. Columns that the file does not name are x1, x2, …</summary>
internal sealed class Table
{
    /// <summary>What messages call the file.</summary>
    public required string Name { get; init; }

    public required long Rows { get; init; }

    public required IReadOnlyList<TableColumn> Columns { get; init; }

    /// <summary>The column that the format itself marks as the target: "label" for LIBSVM, where it is read whether or not it is asked for.</summary>
    public string? DefaultTarget { get; init; }

    /// <summary>The column of that name, in any letter case. A wrong name is refused with a suggestion.</summary>
    public TableColumn Find(string name) => throw new NotImplementedException(Name);

    /// <summary>Where a row, counted from 0, stands: "FILE: line 12", or "FILE: row 11" for a format without lines.</summary>
    public string Locate(long row) => throw new NotImplementedException(Name);
}

internal static class TableFile
{
    public static Table Read(string pathGlobOrFolder, ReadOptions options, TableRequest request, CancellationToken cancellation = default) => throw new NotImplementedException();
}
