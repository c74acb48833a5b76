namespace Plumb.Formats;

/// <summary>Tells the decimal mark from the cells that can be read in only one way, and refuses to guess at 1,234.</summary>
internal static class DecimalMarks
{
    private const int EnoughVotes = 50;

    public static NumberStyle? Parse(string? option) => option?.ToLowerInvariant() switch
    {
        null => null,
        "." or "point" or "dot" => NumberStyle.Point,
        "," or "comma" => NumberStyle.Comma,
        _ => throw new InvalidInputException($"--decimal is '.' or ',', not {ReadContext.Quote(option)}"),
    };

    public static NumberStyle Detect(ReadOnlySpan<byte> rows, long firstLine, byte delimiter, ReadContext context)
    {
        if (delimiter == ',' ? !rows.Contains((byte)'"') : delimiter != ';' && !rows.Contains((byte)','))
            return delimiter == ',' ? NumberStyle.Point : NumberStyle.Plain;
        int points = 0, commas = 0;
        (long Line, int Column, string Text)? doubt = null;
        for (CellCursor cursor = new(rows, firstLine, delimiter); points + commas < EnoughVotes && cursor.NextRow();)
        {
            for (int column = 1; !cursor.RowEnded && points + commas < EnoughVotes; column++)
            {
                ReadOnlySpan<byte> cell = cursor.NextCell();
                if (!cell.ContainsAny(".,"u8))
                    continue;
                string text = TextInput.Decode(cell);
                bool point = IsNumber(text, NumberStyle.Point), comma = IsNumber(text, NumberStyle.Comma);

                // Between commas, a number without quotes can only have a decimal point.
                comma &= delimiter != ',' || cursor.WasQuoted;
                (points, commas) = (points + (point && !comma ? 1 : 0), commas + (comma && !point ? 1 : 0));
                if (point && comma && (delimiter == ';' || cell.Contains((byte)',')))
                    doubt ??= (cursor.Line, column, text);
            }
        }

        if (points + commas > 0)
            return new NumberStyle(commas > points ? ',' : '.', IsSettled: points == 0 || commas == 0);
        if (doubt is not var (line, at, number))
            return NumberStyle.Plain;
        string question = $"{ReadContext.Quote(number)} may have a decimal mark or a thousands separator";
        if (delimiter != ',')
            throw context.Fault(line, at, $"{question}; name the decimal mark with --decimal . or --decimal ,");
        context.Note($"line {line}, column {at}: {question}, and was read as thousands; --decimal , reads it the other way");
        return NumberStyle.Point;
    }

    /// <summary>"1,5" or "1 234,5" on every line is several columns, or one number. Columns are the rule, unless the file hints otherwise.</summary>
    public static void CheckOneNumberALine(List<SampleRow> rows, char delimiter, bool belowOneName, ReadContext context)
    {
        if (!rows.TrueForAll(row => row.Count is > 1 and < 6 && row.Filled == row.Count && !row.StartsQuoted && CellText.IsRealWithEitherMark(string.Join(delimiter, row.Cells))))
            return;
        SampleRow? padded = rows.Find(row => row.Cells[1..].Exists(cell => cell is ['0', >= '0' and <= '9', ..]));
        SampleRow shown = padded ?? rows[0];
        string line = string.Join(delimiter, shown.Cells);
        bool decimalComma = delimiter == ',' && shown.Count == 2 && !line.Contains('.', StringComparison.Ordinal);
        string asOne = decimalComma ? "--decimal ," : "--delimiter ';'", asColumns = delimiter == ',' ? "--delimiter ," : "--delimiter space";
        if (padded is not null || (belowOneName && delimiter == ','))
            throw context.Fault(shown.Line, $"{ReadContext.Quote(line)} may be one number or {shown.Count} columns; give {asOne} for one, or {asColumns} for columns");

        // Small matrices of whole numbers are too common to warn of, but they are seldom this uneven.
        if (context.Options.HoldsVectors || (decimalComma && rows.Exists(row => row.Cells[^1].Length > row.Cells[0].Length + 2)))
            context.Note($"read {ReadContext.Quote(line)} as {shown.Count} columns; if it is one number, give {asOne}");
    }

    private static bool IsNumber(string text, NumberStyle style) => CellText.Read(text, style, out _) is CellKind.Real or CellKind.Complex;
}
