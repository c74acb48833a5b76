namespace Plumb.Formats;

/// <summary>What stands at the top of a table.</summary>
/// <param name="Header">The row of names, if there is one.</param>
/// <param name="FirstData">The place of the first row of data among the sample's rows.</param>
/// <param name="LacksIndexName">Whether the header, as R writes it, has no cell above the row names.</param>
internal sealed record Heading(SampleRow? Header, int FirstData, bool LacksIndexName)
{
    /// <summary>The header's further rows, which may help to tell its names apart.</summary>
    public IReadOnlyList<SampleRow> LowerRows { get; init; } = [];
}

/// <summary>Tells titles, header and data apart among a file's first rows. A row of numbers is never skipped.</summary>
internal sealed class HeaderSearch
{
    private readonly Sample _sample;
    private readonly List<SampleRow> _rows;
    private readonly SampleBody _body;
    private readonly ReadContext _context;

    private HeaderSearch(Sample sample, ReadContext context)
    {
        _sample = sample;
        _rows = sample.Rows;
        _body = sample.Body;
        _context = context;
    }

    private ReadOptions Options => _context.Options;

    private bool IsGiven => Options.Header == true || Options.HeaderRows is not null;

    /// <summary>With --skip-lines, the user has said where the table starts.</summary>
    private bool MayHaveTitles => Options.SkipLines is null;

    public static Heading Run(Sample sample, ReadContext context) => new HeaderSearch(sample, context).Run();

    /// <summary>Not a number with something stuck to it, such as "1.5x" or "about 1.5".</summary>
    public static bool IsName(string cell)
    {
        if (cell[0] is '-' or '+' or '.' or (>= '0' and <= '9'))
            return false;
        string lastWord = cell[(cell.LastIndexOf(' ') + 1)..];
        return !(CellText.HasMark(lastWord) && CellText.IsRealWithEitherMark(lastWord));
    }

    private Heading Run()
    {
        if (Options.HeaderRows is { } given)
            return TakeGivenRows(given);
        if (FindHeader() is { } header)
        {
            NoteTitles(header);
            return TakeRowsFrom(header);
        }

        int titles = MayHaveTitles ? CountTitles() : 0;
        CheckLastTitle(titles);
        NoteTitles(titles);
        return new Heading(Header: null, titles, LacksIndexName: false);
    }

    private int? FindHeader()
    {
        if (Options.Header == false)
            return null;
        if (FindNamesAboveNumbers() is { } found)
            return found;
        if (!IsGiven && !_body.IsEmpty)
            return PandasNumbering.IsFirstRow(_rows, _context) ? 0 : null;

        // Told that there is a header, or with no numbers to go by, take the first row that is not a title.
        int first = 0;
        if (MayHaveTitles)
            first = Math.Max(0, _rows.FindIndex(row => row.Count == _sample.Width || !IsTitle(row)));
        return IsGiven || _rows[first].HasWord ? first : null;
    }

    /// <summary>Goes down past titles and empty rows, and returns the last row that looks like a header.</summary>
    private int? FindNamesAboveNumbers()
    {
        int? found = null;
        int candidates = MayHaveTitles ? _rows.Count : 1;
        for (int i = 0; i < candidates; i++)
        {
            SampleRow row = _rows[i];
            if (IsHeader(row))
            {
                found = i;

                // What looks like a header may yet be a title, if it has gaps or the file has one column.
                if (row.Filled >= _body.Filled - 1 && row.Filled > 1)
                    break;
            }

            if (!IsTitle(row) && row.Filled > 0)
                break;
        }

        return found;
    }

    /// <summary>
    /// A title has text, starts with no number, and fills other cells than the data if that has several.
    /// </summary>
    private bool IsTitle(SampleRow row)
    {
        bool startsWithNumber = row.Looks.Find(look => look != Look.Empty) == Look.Number;
        bool isFilledLikeData = row.Filled == _body.Filled && _body.Filled != 1;
        return row.Looks.Exists(look => look.IsText()) && !startsWithNumber && !isFilledLikeData;
    }

    private bool IsShortHeader(SampleRow row) => ShortHeader.LacksIndexName(row, _sample, Options);

    /// <summary>A header has the table's width, and mostly words above the columns of numbers.</summary>
    private bool IsHeader(SampleRow row)
    {
        int shift = row.Numbers < row.Filled && IsShortHeader(row) ? 1 : 0;
        if (row.Count + shift < _body.Extent || row.Extent + shift > _sample.Width)
            return false;
        if (PandasNumbering.StandsAboveIndex(row, _rows))
            return true;

        int texts = 0;
        int numbers = 0;
        int gaps = 0;
        bool hasName = false;
        foreach (int column in _body.NumericColumns)
        {
            Look look = row.LookAt(column - shift);
            if (look.IsText())
                texts++;
            else if (look == Look.Number)
                numbers++;
            else if (look == Look.Empty && column > 0) // the first column may be an index, which needs no name
                gaps++;
            hasName |= look == Look.Word && IsName(row.Cells[column - shift]);
        }

        return hasName && texts > numbers && texts > gaps;
    }

    private Heading TakeGivenRows(int count)
    {
        if (count < 1 || Options.Header == false)
            throw new InvalidInputException("--header-rows is 1 or more, and does not go with --header no");

        // The top row of several may have gaps like a title, but a title has one cell.
        int first = count == 1 ? FindHeader() ?? 0 : 0;
        if (count > 1 && MayHaveTitles && _sample.Width > 1)
            first = Math.Max(0, _rows.FindIndex(row => row.Filled > 1 || row.Extent > 1));
        NoteTitles(first);
        int end = first + Math.Min(count, _rows.Count - first);
        return new Heading(_rows[first], end, IsShortHeader(_rows[first])) { LowerRows = _rows[(first + 1)..end] };
    }

    /// <summary>The header, and the rows below it that are not yet data.</summary>
    private Heading TakeRowsFrom(int header)
    {
        bool isShort = IsShortHeader(_rows[header]);
        if (!isShort)
            ShortHeader.NoteDoubt(_rows[header], _sample, _context);
        int first = SkipUnits(header);
        int end = first + LowerHeaderRows.Count(_sample, first, shift: isShort ? 1 : 0);
        if (end > first)
        {
            string shown = _rows[first].Cells.Find(cell => cell.Length > 0) ?? "";
            _context.Note(
                $"took {LinesOf(first, end)} ({shown.Quoted()}) for more of the header; --header-rows overrides that");
        }

        return new Heading(_rows[header], end, isShort) { LowerRows = _rows[first..end] };
    }

    /// <summary>The place of the next row below the header.</summary>
    private int SkipUnits(int header)
    {
        // A spreadsheet writes the empty row below the title of a single column as "".
        int next = header + 1;
        if (next < _rows.Count && _rows[next].Filled == 0)
        {
            _context.Note($"skipped the empty cell on line {_rows[next].Line}; --header-rows 1 keeps it");
            next++;
        }

        if (next < _rows.Count && LowerHeaderRows.HoldsUnits(_rows[next]))
        {
            _context.Note($"skipped the row of units on line {_rows[next].Line}; --header-rows 1 keeps it");
            next++;
        }

        return next;
    }

    /// <summary>The titles of a file without a header. One row at least is left.</summary>
    private int CountTitles()
    {
        int titles = 0;
        while (titles < _rows.Count - 1 && IsTitle(_rows[titles]) && CannotBeData(_rows[titles]))
            titles++;
        return titles;
    }

    /// <summary>
    /// With no header below to vouch for it, a title must be plain words, or one word and its value, where numbers
    /// belong.
    /// </summary>
    private bool CannotBeData(SampleRow row)
    {
        if (_body.Filled <= 1 || !row.HasWord)
            return false;
        if (_body.StartsWithNumbers)
            return row.Numbers == 0 || (row.Numbers == 1 && row.Filled == 2);
        return row.Numbers == 0 && row.Count != _sample.Width;
    }

    /// <summary>
    /// Several words right above the data are a header that does not fit, unless spaces split a title.
    /// </summary>
    private void CheckLastTitle(int titles)
    {
        if (titles == 0 || _sample.Delimiter == ' ' || Options.Header == false)
            return;
        SampleRow last = _rows[titles - 1];
        if (last is { Numbers: 0, Filled: > 1 } && last.Line + 1 == _rows[titles].Line)
        {
            throw _context.Fault(
                last.Line,
                $"the header has {last.Extent} names, but the rows below it have {_body.Extent} cells; "
                + $"check --delimiter, --decimal and --index-column, or pass over it with --skip-lines {last.Line}");
        }
    }

    private void NoteTitles(int titles)
    {
        if (titles == 0)
            return;
        string shown = _rows[0].Cells[0].Quoted();
        _context.Note($"skipped {LinesOf(0, titles)} above the table ({shown}); --skip-lines overrides that");
    }

    private string LinesOf(int first, int end) =>
        end == first + 1 ? $"line {_rows[first].Line}" : $"lines {_rows[first].Line} to {_rows[end - 1].Line}";
}
