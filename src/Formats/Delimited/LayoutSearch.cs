namespace Plumb.Formats;

/// <summary>Tells a delimited file's layout from its options and its first rows, and notes what it assumes.</summary>
internal sealed class LayoutSearch
{
    /// <summary>A sample with fewer rows, of a file that is all held, has surely reached the end.</summary>
    private const int ShortFileRows = 100;

    private readonly TextInput _text;
    private readonly bool _forTable;
    private readonly NumberStyle? _givenStyle;
    private readonly Preamble _preamble;
    private readonly Sample _sample;
    private readonly Heading _heading;

    /// <summary>The sample's rows of data.</summary>
    private readonly List<SampleRow> _rows;

    private LayoutSearch(TextInput text, bool forTable)
    {
        _text = text;
        _forTable = forTable;
        _givenStyle = DecimalMarks.Parse(Options.DecimalMark);
        _preamble = new Preamble(text);
        _sample = Sampling.Take(text, _preamble, CommaIsGivenAsMark);
        _heading = HeaderSearch.Run(_sample, Context);
        _rows = _sample.Rows[_heading.FirstData..];
    }

    private ReadContext Context => _text.Context;

    private ReadOptions Options => Context.Options;

    private SampleRow? Header => _heading.Header;

    private byte Delimiter => _sample.Delimiter;

    private bool CommaIsGivenAsMark => _givenStyle?.Mark == ',';

    /// <summary>How many columns the header's cells stand to the left of their data.</summary>
    private int HeaderShift => _heading.LacksIndexName ? 1 : 0;

    /// <summary>The text that was sampled, in which a row's Start and End count.</summary>
    private ReadOnlySpan<byte> SampledText => _text.Peek();

    /// <summary>Reads what stands above the data, and leaves the text at the first row.</summary>
    public static Layout Run(TextInput text, bool forTable) => new LayoutSearch(text, forTable).Run();

    private Layout Run()
    {
        CheckHasRows();
        YearRow.NoteDoubt(_rows, hasHeader: Header is not null, Context);
        int end = FindEnd();
        int firstFilled = FindFirstFilled(end);
        NoteEmptyMargins(firstFilled, end);
        bool hasIndex = firstFilled < end - 1 && IsIndex(firstFilled);
        int first = hasIndex ? firstFilled + 1 : firstFilled;
        CheckOneNumberALine();
        HeaderNames names = new(_text, _sample.Dialect, end);
        byte[]? comment = Header is null && Options.Header != false && !hasIndex ? _preamble.LastComment : null;
        Layout layout = new(_text, _sample, _preamble.Tally)
        {
            First = first,
            End = end,
            HasIndex = hasIndex,
            Names = Header is null ? names.InComment(comment) : names.InHeader(Header, _heading),
            HasHeader = Header is not null,
            Style = FindStyle(),
            FirstLine = _rows[0].Line,
            FirstRowAdvice = FirstRowAdvice(),
        };
        if (names.IsHeader(comment))
            _preamble.Tally.RemoveLastComment();
        _preamble.PassHeading(_rows[0].Start, _sample.Dialect.Comments);
        return layout;
    }

    private void CheckHasRows()
    {
        if (_rows.Count > 0)
            return;
        bool sawAll = _text.IsAllHeld && _sample.Rows.Count < ShortFileRows;
        if (sawAll && Options.HeaderRows > 1)
            throw Context.Fault($"nothing is left after --header-rows {Options.HeaderRows}");
        if (sawAll && SampledText.IndexOf("\n#"u8) >= 0)
            throw Context.NoRows("the file has only comments below its header; --comments no reads them as data");
        if (sawAll)
            throw Context.NoRows("the file has no rows of numbers below its header");
        throw Context.Fault(
            "found no rows of numbers near the top of the file; if they start further down, give --skip-lines");
    }

    /// <summary>The end of the last column that has a name, or a value in a row of the common width.</summary>
    private int FindEnd()
    {
        int end = Header is null ? 1 : Math.Max(1, Header.Extent + HeaderShift);
        foreach (SampleRow row in _rows)
        {
            if (row.Count == _sample.Width)
                end = Math.Max(end, row.Extent);
        }

        if (Header is not null && Header.Count + HeaderShift < end)
        {
            throw Context.Fault(
                Header.Line,
                $"the header has {Header.Count} names, but the rows below it have {end} cells; "
                + "check --delimiter, --decimal and --skip-lines");
        }

        return end;
    }

    private int FindFirstFilled(int end)
    {
        int last = Math.Min(end, _rows[0].Cells.Count) - 1;
        int first = 0;
        while (first < last && IsMargin(first))
            first++;
        return first;
    }

    /// <summary>
    /// Whether a column has neither name nor values. In a lone row, an empty cell is a missing value.
    /// </summary>
    private bool IsMargin(int column)
    {
        if (_rows.Exists(row => row.LookAt(column) != Look.Empty))
            return false;
        return Header is null ? _rows.Count > 1 : Header.LookAt(column) == Look.Empty;
    }

    private void NoteEmptyMargins(int firstFilled, int end)
    {
        if (Header is not null)
            return;
        if (firstFilled > 0)
            Context.Note("left out the empty cells at the start of each row");
        else if (end < _sample.Width && Delimiter != '\t')
            Context.Note("left out the empty cells at the end of each row");
    }

    private bool IsIndex(int column)
    {
        if (Options.IndexColumn is { } given)
            return given;
        bool isIndex = _heading.LacksIndexName || LooksLikeIndex(column);
        if (isIndex)
            Context.Note($"left out column {column + 1} as an index of row labels; --index-column no keeps it");
        return isIndex;
    }

    private bool LooksLikeIndex(int column)
    {
        if (Header is null || column >= Header.Cells.Count)
            return false;

        // What pandas and R's readr call a nameless column when they read one back.
        if (Header.Cells[column] is "" or "Unnamed: 0" or "...1")
            return true;

        // In a table, a column of words is data.
        return !_forTable && HoldsRowLabels(column);
    }

    /// <summary>Whether a column's cells are texts that all differ, and none is a number with a unit.</summary>
    private bool HoldsRowLabels(int column)
    {
        if (_rows.Count <= 1 || !_rows.TrueForAll(row => row.LookAt(column).IsText()))
            return false;
        List<string> labels = _rows.ConvertAll(row => row.Cells[column]);
        return labels.Distinct().Count() == labels.Count && !labels.Exists(IsNumberWithUnit);

        static bool IsNumberWithUnit(string cell) =>
            CellText.Fold(cell) is [>= '0' and <= '9', .., not (>= '0' and <= '9')];
    }

    /// <summary>A guessed delimiter that may also stand within a number needs a second look.</summary>
    private void CheckOneNumberALine()
    {
        if (Header is not null || _preamble.Delimiter is not null || _forTable)
            return;
        if (Delimiter == ' ' || (Delimiter == ',' && _givenStyle is null))
            DecimalMarks.CheckOneNumberALine(_rows, (char)Delimiter, IsRightBelowOneName(), Context);
    }

    private bool IsRightBelowOneName()
    {
        if (_heading.FirstData == 0)
            return false;
        SampleRow above = _sample.Rows[_heading.FirstData - 1];
        return above.Count == 1 && above.Line + 1 == _rows[0].Line;
    }

    private NumberStyle FindStyle()
    {
        SampleRow top = _rows[0];
        Dialect dialect = _sample.Dialect;
        NumberStyle style = _givenStyle ?? DecimalMarks.Detect(SampledText[top.Start..], top.Line, dialect, Context);
        bool spacesSeparateThousands = Delimiter != ',' || CommaIsGivenAsMark;
        return style with { SpacesSeparateThousands = spacesSeparateThousands, Markers = dialect.Markers };
    }

    private string FirstRowAdvice()
    {
        if (Header is null && Options.Header is null && _rows[0].Numbers > 0 && !_forTable)
            return "; if this line names the columns, give --header yes; --drop-columns leaves a column of text out";
        if (Header is null && Options.Header is null)
            return "; if this line names the columns, give --header yes, and if it is a title, --skip-lines";
        if (_rows[0].Numbers == 0)
            return "; if this line is part of the header, give --header-rows";
        return _forTable
            ? ""
            : "; a matrix holds only numbers, but plumb regress takes tables with text; "
                + "--drop-columns leaves a column out";
    }
}
