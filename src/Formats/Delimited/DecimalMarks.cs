namespace Plumb.Formats;

/// <summary>
/// Tells the decimal mark from the cells that can be read in only one way, and never guesses at 1,234.
/// </summary>
internal static class DecimalMarks
{
    /// <summary>So many cells outvote a few stray ones.</summary>
    private const int EnoughVotes = 50;

    /// <summary>A line that splits into more cells than this is hardly one number with separators.</summary>
    private const int MostCellsOfOneNumber = 5;

    public static NumberStyle? Parse(string? option) => option?.ToLowerInvariant() switch
    {
        null => null,
        "." or "point" or "dot" => NumberStyle.Point,
        "," or "comma" => NumberStyle.Comma,
        _ => throw new InvalidInputException($"--decimal is '.' or ',', not {option.Quoted()}"),
    };

    public static NumberStyle Detect(ReadOnlySpan<byte> rows, long firstLine, Dialect dialect, ReadContext context)
    {
        byte delimiter = dialect.Delimiter;
        if (delimiter == ',' && !rows.Contains((byte)'"'))
            return NumberStyle.Point;

        // Semicolons suggest a decimal comma, so between them even 1.234 is in doubt.
        if (delimiter is not ((byte)',' or (byte)';') && !rows.Contains((byte)','))
            return NumberStyle.Plain;

        (int points, int commas, Doubt? doubt) = CountVotes(dialect.Cursor(rows, firstLine), delimiter);
        if (points + commas > 0)
            return new NumberStyle(commas > points ? ',' : '.', IsSettled: points == 0 || commas == 0);
        if (doubt is null)
            return NumberStyle.Plain;

        string question = $"{doubt.Text.Quoted()} may have a decimal mark or a thousands separator";
        if (delimiter != ',')
        {
            throw context.Fault(
                doubt.Line, doubt.Column, $"{question}; name the decimal mark with --decimal . or --decimal ,");
        }

        context.Note(
            $"line {doubt.Line}, column {doubt.Column}: {question}, and was read as thousands; "
            + "--decimal , reads it the other way");
        return NumberStyle.Point;
    }

    /// <summary>
    /// "1,5" or "1 234,5" on every line is several columns, or one number. Columns are the rule, unless the file hints
    /// otherwise.
    /// </summary>
    public static void CheckOneNumberALine(List<SampleRow> rows, char delimiter, bool belowOneName, ReadContext context)
    {
        if (!rows.TrueForAll(row => MayBeOneNumber(row, delimiter)))
            return;
        SampleRow? padded = rows.Find(HasZeroPadding);
        SampleRow shown = padded ?? rows[0];
        string line = string.Join(delimiter, shown.Cells);
        bool mayBeDecimalComma = delimiter == ',' && shown.Count == 2 && !line.Contains('.', StringComparison.Ordinal);
        string asOne = mayBeDecimalComma ? "--decimal ," : "--delimiter ';'";
        if (padded is not null || (belowOneName && delimiter == ','))
        {
            string asColumns = delimiter == ',' ? "--delimiter ," : "--delimiter space";
            throw context.Fault(
                shown.Line,
                $"{line.Quoted()} may be one number or {shown.Count} columns; "
                + $"give {asOne} for one, or {asColumns} for columns");
        }

        // Small matrices of whole numbers are too common to warn of, but they are seldom this uneven.
        if (context.Options.HoldsVectors || (mayBeDecimalComma && rows.Exists(EndsInLongFraction)))
            context.Note($"read {line.Quoted()} as {shown.Count} columns; if it is one number, give {asOne}");
    }

    /// <summary>
    /// Counts the cells that are numbers with only one of the marks, and keeps the first that is with both.
    /// </summary>
    private static (int Points, int Commas, Doubt? Doubt) CountVotes(CellCursor cursor, byte delimiter)
    {
        int points = 0;
        int commas = 0;
        Doubt? doubt = null;
        while (points + commas < EnoughVotes && cursor.NextRow())
        {
            for (int column = 1; !cursor.RowEnded && points + commas < EnoughVotes; column++)
            {
                ReadOnlySpan<byte> cell = cursor.NextCell();
                if (!cell.ContainsAny(".,"u8))
                    continue;
                string text = TextEncodings.Decode(cell);
                bool fitsPoint = IsNumber(text, NumberStyle.Point);

                // Between commas, a number without quotes can only have a decimal point.
                bool fitsComma = (delimiter != ',' || cursor.WasQuoted) && IsNumber(text, NumberStyle.Comma);
                if (fitsPoint && !fitsComma)
                    points++;
                else if (fitsComma && !fitsPoint)
                    commas++;
                else if (fitsPoint && (delimiter == ';' || cell.Contains((byte)',')))
                    doubt ??= new Doubt(cursor.Line, column, text);
            }
        }

        return (points, commas, doubt);
    }

    private static bool IsNumber(string text, NumberStyle style) =>
        CellText.KindOf(text, style) is CellKind.Real or CellKind.Complex;

    private static bool MayBeOneNumber(SampleRow row, char delimiter)
    {
        bool hasFewPlainCells = row.Count is > 1 and <= MostCellsOfOneNumber && !row.StartsQuoted;
        bool hasNoGaps = row.Filled == row.Count;
        return hasFewPlainCells && hasNoGaps && CellText.IsRealWithEitherMark(string.Join(delimiter, row.Cells));
    }

    /// <summary>Nobody writes 05 for a number of its own.</summary>
    private static bool HasZeroPadding(SampleRow row) =>
        row.Cells[1..].Exists(cell => cell is ['0', >= '0' and <= '9', ..]);

    private static bool EndsInLongFraction(SampleRow row) => row.Cells[^1].Length > row.Cells[0].Length + 2;

    /// <summary>A cell such as 1,234, which is a number with either mark.</summary>
    private sealed record Doubt(long Line, int Column, string Text);
}
