namespace Plumb.Formats;

internal static class RepeatedCodes
{
    private const int CodesAtOnce = 4096;

    /// <summary>Gives many rows of a column of text the same code.</summary>
    public static void AppendRepeated(this ColumnBuilder column, int code, long rows)
    {
        Span<int> codes = stackalloc int[CodesAtOnce];
        codes.Fill(code);
        for (long left = rows; left > 0; left -= CodesAtOnce)
            column.Append<int>(codes[..(int)Math.Min(left, CodesAtOnce)]);
    }
}
