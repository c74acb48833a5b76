using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>
/// How a delimited file is laid out, and the checks that hold each row to it. A row's data is its cells from First up
/// to End. Those before and after must be empty, save the index.
/// </summary>
internal sealed class Layout(TextInput text, Sample sample, LineTally tally)
{
    private const string FooterAdvice = "; if notes follow the data, give --skip-footer";

    private const int LastLines = 20;

    public byte Delimiter { get; } = sample.Delimiter;

    public required NumberStyle Style { get; init; }

    public required int First { get; init; }

    public required int End { get; init; }

    /// <summary>Whether the cell before First holds a row label.</summary>
    public required bool HasIndex { private get; init; }

    /// <summary>The names of the columns up to End, if there are any. A wide matrix seldom needs them.</summary>
    public required Lazy<string[]?> Names { get; init; }

    /// <summary>Whether the names come from a header, and not from a comment that may be about anything.</summary>
    public required bool HasHeader { get; init; }

    /// <summary>The line of the first row of data.</summary>
    public required long FirstLine { private get; init; }

    /// <summary>What to advise if that row holds a word.</summary>
    public required string FirstRowAdvice { private get; init; }

    public int Columns => End - First;

    /// <summary>A parser gives its cursor a tally of its own, and hands that to <see cref="Deliver"/>.</summary>
    public CellCursor Cursor(ReadOnlySpan<byte> lines, long firstLine, LineTally? chunkTally = null) =>
        new(lines, firstLine, Delimiter, sample.Dialect.Comments, (byte)Style.Mark, chunkTally);

    public void Deliver(LineTally chunkTally) => tally.Add(chunkTally);

    /// <summary>Parses the rows above any notes, and tells of the lines that it passed over.</summary>
    public void ParseRows(Func<IChunkParser> createParser)
    {
        text.ParseRest(createParser, WholeRowsAboveFooter, onAllHeld: () => Footer.TryCut(text, sample));
        tally.Tell(text.Context);
    }

    /// <summary>Passes over the cells before the data, which most files do not have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginRow(ref CellCursor cursor)
    {
        if (First > 0)
            PassLeadingCells(ref cursor);
    }

    /// <summary>Passes over the cells after the data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRow(ref CellCursor cursor)
    {
        if (!cursor.RowEnded || cursor.HasBrokenQuote)
            PassTrailingCells(ref cursor);
    }

    /// <summary>The fault of a row that has another count of cells, which a broken quote may explain.</summary>
    public InvalidInputException Uneven(in CellCursor cursor, int cells)
    {
        if (cursor.HasBrokenQuote)
            return BrokenQuote(cursor);
        string unit = cells == 1 ? "column" : "columns";
        string advice = UnevenAdvice(cells, cursor.Line);
        return text.Context.Fault(cursor.Line, $"the row has {cells} {unit} where others have {End}{advice}");
    }

    public InvalidInputException BrokenQuote(in CellCursor cursor) =>
        text.Context.Fault(cursor.Line, "a quote is never closed");

    /// <summary>Advice on a word that starts a row near the end, which may be a note or a total; or nothing.</summary>
    public string AdviceOnLastRows(long line, int column) =>
        column == 0 && text.IsAllHeld && line > FirstLine && text.Line - line <= LastLines ? FooterAdvice : "";

    /// <summary>What may set right a cell that is not a number, starting with a semicolon; or nothing.</summary>
    public string Advice(string cell, long line)
    {
        if (CellText.KindOf(cell, Style) != CellKind.Text)
            return "";

        // A spreadsheet's errors, such as #DIV/0! and #NAME?, are not meant as comments.
        if (cell is ['#', ..] && !cell.AsSpan().ContainsAny('!', '?'))
            return "; a comment starts with # and a space, unless --comments yes is given";
        if (CellText.HasMark(cell) && CellText.IsRealWithEitherMark(cell))
            return Style.MarkAdvice;
        return line == FirstLine ? FirstRowAdvice : "";
    }

    private void PassLeadingCells(ref CellCursor cursor)
    {
        for (int column = 0; column < First && !cursor.RowEnded; column++)
        {
            ReadOnlySpan<byte> cell = cursor.NextCell();
            bool isIndex = HasIndex && column == First - 1;
            if (!cell.IsEmpty && !isIndex)
                throw StrayValue(cursor.Line, column + 1);
        }
    }

    /// <summary>Between spaces, they may end in a comment.</summary>
    private void PassTrailingCells(ref CellCursor cursor)
    {
        int extent = End;
        bool inComment = false;
        for (int column = End + 1; !cursor.RowEnded; column++)
        {
            ReadOnlySpan<byte> cell = cursor.NextCell();
            inComment |= Delimiter == ' ' && cell is [(byte)'#'];
            if (!cell.IsEmpty && !inComment)
                extent = column;
        }

        if (extent > End || cursor.HasBrokenQuote)
            throw Uneven(cursor, extent);
    }

    /// <summary>The last row is held back with what may be notes, since they are told from it.</summary>
    private int WholeRowsAboveFooter(ReadOnlySpan<byte> lines) =>
        CellCursor.WholeRows(lines[..Math.Max(0, lines.Length - Footer.MostBytes)], sample.Dialect);

    private InvalidInputException StrayValue(long line, int column) => text.Context.Fault(
        line, column, "there is a value in a column that has no name and is empty in the first rows");

    private string UnevenAdvice(int cells, long line)
    {
        // One column against two, either way round, unless a header vouches for two.
        if (Delimiter == ',' && cells + End == 3 && !(HasHeader && End == 2))
            return "; if the commas are decimal marks, give --decimal ,";
        if (line == FirstLine)
            return "; if the table starts further down, give --skip-lines";
        return cells < End ? "; a value is missing, or the file is truncated" + FooterAdvice : "";
    }
}
