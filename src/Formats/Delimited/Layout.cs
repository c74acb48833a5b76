using System.Text;

namespace Plumb.Formats;

/// <summary>How a delimited file is laid out. A row's data is its cells from First up to End; those after it must be empty.</summary>
internal sealed class Layout
{
    private readonly TextInput _text;
    private readonly bool _hasIndex;

    /// <summary>Reads what stands above the data, and leaves the text at the first row.</summary>
    public Layout(TextInput text, bool forTable)
    {
        _text = text;
        ReadOptions options = Context.Options;
        NumberStyle? style = DecimalMarks.Parse(options.DecimalMark);
        byte? delimiter = ParseDelimiter(options.Delimiter);
        byte[]? comment = SkipPreamble(ref delimiter);
        ReadOnlySpan<byte> lines = text.Peek(lines: 4);
        Sample sample = Sample.Take(lines, text.Line, delimiter, style?.Mark == ',');
        HeaderSearch search = new(sample, Context);
        Delimiter = sample.Delimiter;
        List<SampleRow> rows = sample.Rows[search.FirstData..];
        if (rows.Count == 0 && text.IsAllHeld && sample.Rows.Count < 100)
            throw Context.Fault("the file has no rows of numbers below its header");
        if (rows.Count == 0)
            throw Context.Fault("found no rows of numbers near the top of the file; if they start further down, give --skip-lines");

        int shift = search.LacksIndexName ? 1 : 0;
        End = Math.Max(1, search.Header is { } named ? named.Extent + shift : 0);
        foreach (SampleRow row in rows)
            End = Math.Max(End, row.Count == sample.Width ? row.Extent : 0);
        if (search.Header is not null && search.Header.Count + shift < End)
            throw Context.Fault(search.Header.Line, $"the header has {search.Header.Count} names, but the rows below it have {End} cells; check --delimiter, --decimal and --skip-lines");
        while (First < End - 1 && First < rows[0].Cells.Count - 1 && rows.TrueForAll(row => row.LookAt(First) == Look.Empty) && (search.Header is null ? rows.Count > 1 : search.Header.LookAt(First) == Look.Empty))
            First++;
        if (search.Header is null && (First > 0 || (End < sample.Width && Delimiter != '\t')))
            Context.Note($"left out the empty cells at the {(First > 0 ? "start" : "end")} of each row");
        _hasIndex = First < End - 1 && (options.IndexColumn ?? (shift == 1 || IsIndex(search.Header, rows, forTable)));
        if (_hasIndex && options.IndexColumn is null)
            Context.Note($"left out column {First + 1} as an index of row labels; --index-column no keeps it");
        IndexColumn = _hasIndex ? First++ : -1;

        if (search.Header is null && delimiter is null && !forTable && (Delimiter == ' ' || (Delimiter == ',' && style is null)))
            DecimalMarks.CheckOneNumberALine(rows, (char)Delimiter, search.FirstData > 0 && sample.Rows[search.FirstData - 1] is { Count: 1 } above && above.Line + 1 == rows[0].Line, Context);
        if (forTable)
            Names = search.Header is { } header ? ReadNames(lines[header.Start..header.End], shift) : comment is null || options.Header == false ? null : NamesInComment(comment);
        FirstRowAdvice = search.Header is null && options.Header is null ? "; if this line names the columns, give --header yes, and if it is a title, --skip-lines"
            : rows[0].Numbers == 0 ? "; if this is a second header row, remove it, or pass over the first with --skip-lines"
            : forTable ? "" : "; a matrix holds only numbers, but plumb regress takes tables with text";
        FirstLine = rows[0].Line;
        Style = (style ?? DecimalMarks.Detect(lines[rows[0].Start..], FirstLine, Delimiter, Context)) with { SpacesGroup = Delimiter != ',' || style?.Mark == ',' };
        text.Advance(rows[0].Start);
    }

    public byte Delimiter { get; }

    public NumberStyle Style { get; }

    public int First { get; }

    public int End { get; }

    public int Columns => End - First;

    /// <summary>The names of a table's columns from First on, if it has any.</summary>
    public string[]? Names { get; }

    private ReadContext Context => _text.Context;

    private int IndexColumn { get; }

    private long FirstLine { get; }

    private string FirstRowAdvice { get; }

    public CellCursor Cursor(ReadOnlySpan<byte> lines, long firstLine) => new(lines, firstLine, Delimiter, (byte)Style.Mark);

    public void ParseRows(Func<IChunkParser> createParser) => _text.ParseRest(createParser, lines => CellCursor.WholeRows(lines, Delimiter));

    /// <summary>Passes over the cells before the data.</summary>
    public void BeginRow(ref CellCursor cursor)
    {
        for (int column = 0; column < First && !cursor.RowEnded; column++)
        {
            if (!cursor.NextCell().IsEmpty && column != IndexColumn)
                throw Context.Fault(cursor.Line, column + 1, "there is a value in a column that has no name and is empty in the first rows");
        }
    }

    public void EndRow(ref CellCursor cursor)
    {
        int extent = End;
        bool comment = false;
        for (int column = End + 1; !cursor.RowEnded; column++)
        {
            ReadOnlySpan<byte> cell = cursor.NextCell();
            comment |= Delimiter == ' ' && cell is [(byte)'#'];
            extent = cell.IsEmpty || comment ? extent : column;
        }

        if (extent > End || cursor.HasBrokenQuote)
            throw Uneven(cursor, extent);
    }

    public InvalidInputException Uneven(in CellCursor cursor, int cells)
    {
        if (cursor.HasBrokenQuote)
            return Context.Fault(cursor.Line, "a quote is never closed");
        string advice = Delimiter == ',' && cells + End == 3 ? "; if the commas are decimal marks, give --decimal ,"
            : cursor.Line == FirstLine ? "; if the table starts further down, give --skip-lines"
            : cells < End ? "; a value is missing, or the file is truncated" : "";
        return Context.Fault(cursor.Line, $"the row has {cells} {(cells == 1 ? "column" : "columns")} where others have {End}{advice}");
    }

    /// <summary>What may set right a cell that is not a number, starting with a semicolon; or nothing.</summary>
    public string Advice(string cell, long line)
    {
        if (CellText.Read(cell, Style, out _) != CellKind.Text)
            return "";
        if (cell is ['#', ..] && !cell.AsSpan().ContainsAny('!', '?'))
            return "; a comment starts with # and a space";
        if (cell.AsSpan().ContainsAny('.', ',') && CellText.IsRealWithEitherMark(cell))
            return $"; the decimal mark was taken to be '{Style.Mark}', and --decimal names it";
        return line == FirstLine ? FirstRowAdvice : "";
    }

    private static byte? ParseDelimiter(string? option) => option?.ToLowerInvariant() switch
    {
        null => null,
        "tab" or "\\t" => (byte)'\t',
        "space" or "whitespace" => (byte)' ',
        "comma" => (byte)',',
        "semicolon" => (byte)';',
        [char only] when only == '\t' || (only is >= ' ' and < '\x7F' and not ('"' or '.' or '-' or '+' or '#') && !char.IsAsciiLetterOrDigit(only)) => (byte)only,
        _ => throw new InvalidInputException($"--delimiter is tab, space or a mark such as ',' ';' or '|', not {ReadContext.Quote(option)}"),
    };

    /// <summary>Passes over --skip-lines, Excel's "sep=;", comments and empty lines, and returns the last comment.</summary>
    private byte[]? SkipPreamble(ref byte? delimiter)
    {
        if (Context.Options.SkipLines < 0)
            throw new InvalidInputException("--skip-lines cannot be negative");
        for (int skipped = 0; skipped < Context.Options.SkipLines && _text.TryReadLine(out _);)
            skipped++;
        byte[]? comment = null;
        for (ReadOnlySpan<byte> lines; !(lines = _text.Peek()).IsEmpty; _text.TryReadLine(out _))
        {
            ReadOnlySpan<byte> line = lines[..(lines.IndexOf((byte)'\n') + 1)], bare = line.Trim("\"\r\n"u8);
            if (bare.Length == 5 && Ascii.EqualsIgnoreCase(bare[..4], "sep="u8) && bare[4] is (byte)',' or (byte)';' or (byte)'\t' or (byte)'|' or (byte)' ' or (byte)':')
                delimiter ??= bare[4];
            else if (CellCursor.IsComment(line))
                comment = line[0] == '#' ? line[1..].ToArray() : comment;
            else if (line.ContainsAnyExcept([.. " \t\r\n,;|\""u8, delimiter ?? (byte)' ']))
                return comment;
        }

        throw Context.Fault(Context.Options.SkipLines > 0 ? $"nothing is left after --skip-lines {Context.Options.SkipLines}" : "the file has no numbers");
    }

    private bool IsIndex(SampleRow? header, List<SampleRow> rows, bool forTable)
    {
        if (header is null || First >= header.Cells.Count)
            return false;
        return header.Cells[First] is "" or "Unnamed: 0" or "...1" || (!forTable && rows.Count > 1 && rows.TrueForAll(row => row.LookAt(First) > Look.Number)
            && rows.DistinctBy(row => row.Cells[First]).Count() == rows.Count && !rows.Exists(row => CellText.Fold(row.Cells[First]) is [>= '0' and <= '9', .., not (>= '0' and <= '9')]));
    }

    private string[] ReadNames(ReadOnlySpan<byte> header, int shift) => [.. Enumerable.Repeat("", shift).Concat(Split(header)).Take(End).Skip(First)];

    /// <summary>numpy.savetxt writes its header as a comment.</summary>
    private string[]? NamesInComment(byte[] comment) => Split(comment) is { } names && names.Count == End && !_hasIndex ? [.. names.Skip(First)] : null;

    private List<string> Split(ReadOnlySpan<byte> row)
    {
        List<string> names = [];
        CellCursor cursor = new(row, 0, Delimiter);
        for (cursor.NextRow(); !cursor.RowEnded;)
            names.Add(Labels.Clean(_text.DecodeLabel(cursor.NextCell()), cursor.WasQuoted));
        return names;
    }
}
