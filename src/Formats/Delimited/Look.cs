using System.Text;

namespace Plumb.Formats;

/// <summary>What a cell looks like before the file's decimal mark is known.</summary>
internal enum Look
{
    Empty,
    Missing,
    Number,
    Word,

    /// <summary>Text without a letter: a date, say.</summary>
    Other,
}

internal static class CellLooks
{
    public static bool IsText(this Look look) => look is Look.Word or Look.Other;

    /// <summary>The look of a cell, which is given both as it stands and decoded.</summary>
    public static Look Of(ReadOnlySpan<byte> bytes, string cell, bool spacesSeparateThousands, MissingMarkers markers)
    {
        if (DecimalParser.Parse(bytes, 0, (byte)'.', out _) == bytes.Length || IsBoolean(bytes))
            return Look.Number;
        if (!markers.AreUsual && markers.MatchAmongNumbers(CellText.Fold(cell)))
            return Look.Missing;
        CellKind kind = CellText.KindOf(cell, NumberStyle.Point);
        if (kind == CellKind.Text)
            kind = CellText.KindOf(cell, NumberStyle.Comma);
        return kind switch
        {
            CellKind.Empty => Look.Empty,
            CellKind.Missing => Look.Missing,
            CellKind.Real when ShowsWrongDelimiter(cell, spacesSeparateThousands) => Look.Other,
            CellKind.Text when CellText.IsSpreadsheetError(cell) => Look.Missing,
            CellKind.Text => HasLetter(cell) ? Look.Word : Look.Other,
            _ => Look.Number,
        };
    }

    private static bool IsBoolean(ReadOnlySpan<byte> bytes) =>
        Ascii.EqualsIgnoreCase(bytes, "true"u8) || Ascii.EqualsIgnoreCase(bytes, "false"u8);

    /// <summary>"1," and ",5" are what a wrong delimiter leaves, and so is "1 234" between commas.</summary>
    private static bool ShowsWrongDelimiter(string cell, bool spacesSeparateThousands) =>
        cell[0] == ',' || cell[^1] == ',' || (!spacesSeparateThousands && cell.Contains(' ', StringComparison.Ordinal));

    private static bool HasLetter(string cell)
    {
        foreach (Rune rune in cell.EnumerateRunes())
        {
            if (Rune.IsLetter(rune))
                return true;
        }

        return false;
    }
}
