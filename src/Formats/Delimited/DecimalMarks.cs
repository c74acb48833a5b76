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

    /// <summary>"1,5" on every line is two columns, or one column with decimal commas. Two is the rule, unless the file hints otherwise.</summary>
    public static void CheckPairs(List<SampleRow> rows, bool belowOneName, ReadContext context)
    {
        if (!rows.TrueForAll(row => row.Count == 2 && IsDigits(row.Cells[0].TrimStart('-')) && IsDigits(row.Cells[1]) && !row.StartsQuoted))
            return;
        SampleRow? padded = rows.Find(row => row.Cells[1] is ['0', _, ..]);
        SampleRow shown = padded ?? rows[0];
        string pair = ReadContext.Quote(string.Join(',', shown.Cells));
        if (belowOneName || padded is not null)
            throw context.Fault(shown.Line, $"{pair} may be one number with a decimal comma, or two columns; settle it with --decimal , or --delimiter ,");

        // Small matrices of whole numbers are too common to warn of, but they are seldom this uneven.
        if (context.Options.HoldsVectors || rows.Exists(row => row.Cells[1].Length > row.Cells[0].Length + 2))
            context.Note($"read {pair} as two columns; if it is one number with a decimal comma, give --decimal ,");
    }

    private static bool IsDigits(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExceptInRange('0', '9');

    private static bool IsNumber(string text, NumberStyle style) => CellText.Read(text, style, out _) is CellKind.Real or CellKind.Complex;
}
