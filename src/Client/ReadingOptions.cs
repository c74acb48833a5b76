using Plumb.Formats;

namespace Plumb.Client;

/// <summary>What settles a file that can be read in more than one way. What is null is told from the content.</summary>
public sealed class ReadingOptions
{
    /// <summary>What separates a text file's columns: one character, "tab", or "space" for runs of blanks.</summary>
    public string? Delimiter { get; init; }

    /// <summary>A text file's decimal mark, "." or ",". The other then separates thousands.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>The encoding of a text file, such as utf-8, utf-16 or windows-1250.</summary>
    public string? Encoding { get; init; }

    /// <summary>Whether the first row of a text file holds the columns' names.</summary>
    public bool? Header { get; init; }

    /// <summary>How many rows the header takes. The first holds the names.</summary>
    public int? HeaderRows { get; init; }

    /// <summary>Whether every line that starts with # is a comment, or none is.</summary>
    public bool? Comments { get; init; }

    /// <summary>How many lines stand above the header or, without one, above the data.</summary>
    public int? SkipLines { get; init; }

    /// <summary>How many lines at the end of a text file to leave out.</summary>
    public int? SkipFooter { get; init; }

    /// <summary>The markers of a missing value, in place of the usual ones. An empty cell is always one.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>Columns to leave out, by name, or by number in the file from 1.</summary>
    public IReadOnlyList<string>? DropColumns { get; init; }

    /// <summary>Whether the first column holds row labels, as from pandas or R.</summary>
    public bool? IndexColumn { get; init; }

    /// <summary>The index of a LIBSVM file's first feature, 0 or 1.</summary>
    public int? IndexBase { get; init; }

    /// <summary>"rows" if shards go one below another, and "columns" if side by side.</summary>
    public string? ShardAxis { get; init; }

    internal ReadOptions ToReadOptions() => new()
    {
        Delimiter = Delimiter,
        DecimalMark = DecimalMark,
        Encoding = Encoding,
        Header = Header,
        HeaderRows = HeaderRows,
        Comments = Comments,
        SkipLines = SkipLines,
        SkipFooter = SkipFooter,
        Missing = Missing,
        DropColumns = DropColumns,
        IndexColumn = IndexColumn,
        IndexBase = IndexBase,
        ShardAxis = ShardAxis,
    };
}
