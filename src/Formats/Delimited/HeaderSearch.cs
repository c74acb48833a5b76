using System.Globalization;

namespace Plumb.Formats;

/// <summary>Tells titles, the header and the data apart among a file's first rows. A row of numbers is never skipped.</summary>
internal sealed class HeaderSearch
{
    private readonly List<SampleRow> _rows;
    private readonly Sample _sample;
    private readonly ReadContext _context;
    private readonly List<int> _numericColumns = [];
    private readonly List<SampleRow> _body;
    private readonly int _extent;
    private readonly int _filled;

    public HeaderSearch(Sample sample, ReadContext context)
    {
        (_sample, _rows, _context) = (sample, sample.Rows, context);
        _body = _rows.FindAll(row => row.Count == sample.Width && row.Numbers > 0);
        foreach (SampleRow row in _body)
            (_extent, _filled) = (Math.Max(_extent, row.Extent), Math.Max(_filled, row.Filled));
        for (int column = 0; _body.Count > 0 && column < _body[0].Looks.Count; column++)
        {
            int numbers = _body.FindAll(row => row.Looks[column] == Look.Number).Count;
            if (numbers > 0 && numbers >= _body.FindAll(row => row.Looks[column] > Look.Number).Count)
                _numericColumns.Add(column);
        }

        int header = FindHeader();
        Header = header < 0 ? null : _rows[header];
        FirstData = header + 1;
        if (Header is null && context.Options.SkipLines is null)
            SkipTitles();
        if ((header < 0 ? FirstData : header) is > 0 and int titles)
            context.Note($"skipped {(titles == 1 ? $"line {_rows[0].Line}" : $"lines {_rows[0].Line} to {_rows[titles - 1].Line}")} above the table ({ReadContext.Quote(_rows[0].Cells[0])}); --skip-lines overrides that");

        // A spreadsheet writes the empty row below the title of a single column as "".
        if (Header is not null && FirstData < _rows.Count && _rows[FirstData].Filled == 0)
            context.Note($"skipped the empty cell on line {_rows[FirstData++].Line}");
        if (Header is not null && FirstData < _rows.Count && HoldsUnits(_rows[FirstData]))
            context.Note($"skipped the row of units on line {_rows[FirstData++].Line}");
    }

    public SampleRow? Header { get; }

    /// <summary>The place of the first row of data among the sample's rows.</summary>
    public int FirstData { get; private set; }

    /// <summary>Whether the header, as R writes it, has no cell above the row names.</summary>
    public bool LacksIndexName => Header is not null && IsShortHeader(Header);

    private static bool HoldsUnits(SampleRow row) => row.Numbers == 0 && row.Cells.TrueForAll(cell => cell is "" or "-" or ['(', .., ')'] or ['[', .., ']']) && row.Looks.Contains(Look.Word);

    /// <summary>Not a number with something stuck to it, such as "1.5x" or "about 1.5".</summary>
    private static bool IsName(string cell) => cell[0] is not ('-' or '+' or '.' or (>= '0' and <= '9'))
        && !(cell[(cell.LastIndexOf(' ') + 1)..] is string last && last.AsSpan().ContainsAny('.', ',') && CellText.IsRealWithEitherMark(last));

    private static bool Counts(List<string> cells, int from) => cells.Select((cell, i) => cell == (from + i).ToString(CultureInfo.InvariantCulture)).All(same => same);

    private int FindHeader()
    {
        ReadOptions options = _context.Options;
        if (options.Header == false)
            return -1;
        int found = -1;
        for (int i = 0; i < (options.SkipLines is null ? _rows.Count : 1); i++)
        {
            if (IsHeader(_rows[i]))
                found = i;

            // What looks like a header may yet be a title, if it has gaps or the file has one column.
            if (!(IsTitle(_rows[i]) || _rows[i].Filled == 0) || (found == i && _rows[i].Filled >= _filled - 1 && _rows[i].Filled > 1))
                break;
        }

        if (found >= 0)
            return found;
        if (options.Header is null && _body.Count > 0)
            return IsNumbering(_rows[0]) ? 0 : -1;

        // Told that there is a header, or with no numbers to go by, take the first row that is not a title.
        int first = options.SkipLines is null ? Math.Max(0, _rows.FindIndex(row => row.Count == _sample.Width || !IsTitle(row))) : 0;
        return options.Header == true || _rows[first].Looks.Contains(Look.Word) ? first : -1;
    }

    private bool IsTitle(SampleRow row) =>
        row.Looks.Exists(look => look > Look.Number) && row.Looks.Find(look => look != Look.Empty) != Look.Number && (row.Filled != _filled || _filled == 1);

    private bool IsShortHeader(SampleRow row) =>
        row.Count == _sample.Width - 1 && row.Cells[0].Length > 0 && _body.Count > 0 && (_context.Options.IndexColumn ?? HasRowNames());

    private bool HasRowNames()
    {
        List<string> names = _body.ConvertAll(row => row.Cells[0]);
        return _body.TrueForAll(row => row.StartsQuoted) || !_numericColumns.Contains(0) ? names.Distinct().Count() == names.Count : names.Count > 2 && _sample.Width > 2 && (Counts(names, 0) || Counts(names, 1));
    }

    /// <summary>A header has the table's width, and mostly words above the columns of numbers.</summary>
    private bool IsHeader(SampleRow row)
    {
        int shift = row.Numbers < row.Filled && IsShortHeader(row) ? 1 : 0, words = 0, numbers = 0, gaps = 0;
        if (row.Count + shift < _extent || row.Extent + shift > _sample.Width)
            return false;

        // pandas numbers the columns of a bare array, and leaves the cell above its index empty.
        if (row.Count > 1 && row.Cells[0].Length == 0 && Counts(row.Cells[1..], 0) && _rows.Count > 1 && _rows[1].Cells[0] == "0")
            return true;
        bool named = false;
        foreach (int column in _numericColumns)
        {
            Look look = row.LookAt(column - shift);
            words += look > Look.Number ? 1 : 0;
            numbers += look == Look.Number ? 1 : 0;
            gaps += look == Look.Empty && column > 0 ? 1 : 0;
            named |= look == Look.Word && IsName(row.Cells[column - shift]);
        }

        return named && words > numbers && words > gaps;
    }

    /// <summary>Whether the row is pandas' 0,1,2 above rows in which every number has a decimal mark, as pandas writes them.</summary>
    private bool IsNumbering(SampleRow row)
    {
        const int ConvincingRows = 5;
        if (_rows.Count < 2 || row.Cells[0] != "0" || !Counts(row.Cells, 0))
            return false;
        bool marked = _rows[1..].TrueForAll(other => other.Cells.TrueForAll(cell => cell.Length == 0 || cell.AsSpan().ContainsAny('.', ',', 'e'))), wide = row.Count > 2;
        string numbering = ReadContext.Quote(string.Join(',', row.Cells));
        if (_rows.Count <= ConvincingRows)
            return marked && wide ? throw _context.Fault(row.Line, $"{numbering} may be data, or column numbers from pandas; settle it with --header no or --header yes") : false;
        if (marked && wide)
            _context.Note($"took {numbering} on line {row.Line} for column numbers from pandas; --header no keeps it as data");
        else if (marked || wide)
            _context.Note($"took {numbering} on line {row.Line} for data; if it numbers the columns, as pandas does, give --header yes");
        return marked && wide;
    }

    /// <summary>With no header below to vouch for it, a title must be plain words, or one word and its value, where numbers belong.</summary>
    private bool CannotBeData(SampleRow row) => _filled > 1 && row.Looks.Contains(Look.Word) && (_numericColumns.Contains(0)
        ? row.Numbers == 0 || (row.Numbers == 1 && row.Filled == 2)
        : row.Numbers == 0 && row.Count != _sample.Width);

    private void SkipTitles()
    {
        while (FirstData < _rows.Count - 1 && IsTitle(_rows[FirstData]) && CannotBeData(_rows[FirstData]))
            FirstData++;
        if (FirstData > 0 && _rows[FirstData - 1] is { Numbers: 0, Filled: > 1 } last && _sample.Delimiter != ' ' && last.Line + 1 == _rows[FirstData].Line && _context.Options.Header != false)
            throw _context.Fault(last.Line, $"the header has {last.Extent} names, but the rows below it have {_extent} cells; check --delimiter and --decimal, or pass over it with --skip-lines {last.Line}");
    }
}
