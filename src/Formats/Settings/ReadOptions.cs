using System.Text.Json.Serialization;

namespace Plumb.Formats;

/// <summary>What settles a file that can be read in more than one way. What is null is told from the content.</summary>
internal sealed record ReadOptions
{
    public static ReadOptions Default { get; } = new();

    /// <summary>
    /// <c>--delimiter</c>: what separates a text file's columns: one character, "tab", or "space" for runs of blanks.
    /// </summary>
    public string? Delimiter { get; init; }

    /// <summary><c>--decimal</c>: a text file's decimal mark, "." or ","; the other then separates thousands.</summary>
    public string? DecimalMark { get; init; }

    /// <summary><c>--encoding</c>: the encoding of a text file, such as utf-8, utf-16 or windows-1250.</summary>
    public string? Encoding { get; init; }

    /// <summary><c>--header yes|no</c>: whether the first row of a text file holds the columns' names.</summary>
    public bool? Header { get; init; }

    /// <summary><c>--header-rows</c>: how many rows the header takes. The first holds the names.</summary>
    public int? HeaderRows { get; init; }

    /// <summary><c>--comments yes|no</c>: whether every line that starts with # is a comment, or none is.</summary>
    public bool? Comments { get; init; }

    /// <summary><c>--skip-lines</c>: how many lines stand above the header or, without one, above the data.</summary>
    public int? SkipLines { get; init; }

    /// <summary><c>--skip-footer</c>: how many lines at the end of a text file to leave out.</summary>
    public int? SkipFooter { get; init; }

    /// <summary>
    /// <c>--missing</c>: the markers of a missing value, in place of the usual ones. An empty cell is always one.
    /// </summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary><c>--drop-columns</c>: columns to leave out, by name, or by number in the file from 1.</summary>
    public IReadOnlyList<string>? DropColumns { get; init; }

    /// <summary><c>--index-column yes|no</c>: whether the first column holds row labels, as from pandas or R.</summary>
    public bool? IndexColumn { get; init; }

    /// <summary>
    /// <c>--index-base 0|1</c>: the index of a LIBSVM file's first feature. Default: 0 if it occurs, otherwise 1.
    /// </summary>
    public int? IndexBase { get; init; }

    /// <summary>
    /// <c>--shard-axis rows|columns</c>: whether shards go one below another or side by side.
    /// Default: along their long side.
    /// </summary>
    public string? ShardAxis { get; init; }

    /// <summary><c>--OPTION INPUT=VALUE</c>: options for one input of a job, which outrank those above.</summary>
    public IReadOnlyDictionary<Role, ReadOptions>? Inputs { get; init; }

    /// <summary>Threads that parse; null for all cores. It is <c>--threads</c>, and no flag of its own.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Says that the file is a right-hand side, weights or the like, where one column is likelier than two. No flag.
    /// </summary>
    public bool HoldsVectors { get; init; }

    /// <summary>What messages call the file, where its path is only that of a spool file. No flag.</summary>
    public string? DisplayName { get; init; }

    /// <summary>Hears, as "FILE: note", what a reader left out or assumed, such as an index column. No flag.</summary>
    [JsonIgnore]
    public Action<string>? OnNote { get; init; }

    /// <summary>What one input of a job is read with. DropColumns above is for the matrix alone.</summary>
    public ReadOptions For(Role input)
    {
        ReadOptions own = Inputs?.GetValueOrDefault(input) ?? Default;
        return this with
        {
            Delimiter = own.Delimiter ?? Delimiter,
            DecimalMark = own.DecimalMark ?? DecimalMark,
            Encoding = own.Encoding ?? Encoding,
            Header = own.Header ?? Header,
            HeaderRows = own.HeaderRows ?? (own.Header == false ? null : HeaderRows),
            Comments = own.Comments ?? Comments,
            SkipLines = own.SkipLines ?? SkipLines,
            SkipFooter = own.SkipFooter ?? SkipFooter,
            Missing = own.Missing ?? Missing,
            DropColumns = own.DropColumns ?? (input == Role.Matrix ? DropColumns : null),
            IndexColumn = own.IndexColumn ?? IndexColumn,
            IndexBase = own.IndexBase ?? IndexBase,
            ShardAxis = own.ShardAxis ?? ShardAxis,
            Inputs = null,
            HoldsVectors = input != Role.Matrix,
        };
    }
}
