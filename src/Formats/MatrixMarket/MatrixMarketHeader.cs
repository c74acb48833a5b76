using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

internal enum Symmetry
{
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// <summary>The banner and the size line. Entries counts the lines that follow.</summary>
internal sealed record MatrixMarketHeader(bool IsVector, bool IsCoordinate, bool IsPattern, Field Field, Symmetry Symmetry, long Rows, long Columns, long Entries)
{
    /// <summary>What the real and the imaginary part of an entry are multiplied by in its mirror image.</summary>
    public (double Real, double Imaginary) Mirror => Symmetry switch
    {
        Symmetry.Skew => (-1, -1),
        Symmetry.Hermitian => (1, -1),
        _ => (1, 1),
    };

    /// <summary>Whether a banner, even a misspelt one, comes before any line but comments.</summary>
    public static bool IsAhead(ReadOnlySpan<byte> lines)
    {
        for (int end; (end = lines.IndexOf((byte)'\n')) >= 0; lines = lines[(end + 1)..])
        {
            ReadOnlySpan<byte> line = lines[Ascii.Trim(lines[..end])];
            if (IsBanner(line) || line.StartsWith("%%M"u8))
                return true;
            if (line is [not ((byte)'%' or (byte)'#' or (byte)'`'), ..])
                break;
        }

        return false;
    }

    public static MatrixMarketHeader Read(TextInput text)
    {
        ReadContext context = text.Context;
        ReadOnlySpan<byte> line;
        do
        {
            if (!text.TryReadLine(out line) || line[Ascii.Trim(line)] is [>= (byte)'0' and <= (byte)'9', ..])
                throw context.Fault("the Matrix Market banner is missing; the first line should be like '%%MatrixMarket matrix coordinate real general'");
        }
        while (!IsBanner(line));

        MatrixMarketHeader banner = ParseBanner(TextInput.Decode(line), text.Line - 1, context);
        while (text.TryReadLine(out line))
        {
            WordCursor cursor = new((byte[])[.. line, (byte)'\n'], text.Line - 1, (byte)'%', context);
            if (cursor.NextLine())
                return banner.WithSize(ref cursor);
        }

        throw context.Fault("the file is truncated: it ends before the line with the matrix's size");
    }

    private static bool IsBanner(ReadOnlySpan<byte> line) =>
        line.TrimStart("% \t"u8) is { Length: >= 12 } rest && Ascii.EqualsIgnoreCase(rest[..12], "MatrixMarket"u8);

    private static MatrixMarketHeader ParseBanner(string banner, long line, ReadContext context)
    {
        string[] words = banner.TrimStart('%', ' ', '\t').ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        int kind = Choose(1, "matrix", "vector"), format = Choose(2, "coordinate", "array");
        int field = Choose(3, "real", "complex", "integer", "pattern", "double", "unsigned-integer");
        Symmetry symmetry = kind == 1 && words.Length == 4 ? Symmetry.General : (Symmetry)Choose(4, "general", "symmetric", "skew-symmetric", "hermitian");
        if (field == 3 && format == 1)
            throw context.Fault(line, "a pattern has coordinates, and cannot be an array");
        return new(kind == 1, format == 0, field == 3, field == 1 ? Field.Complex : Field.Real, symmetry, 0, 0, 0);

        int Choose(int at, params string[] choices) => at < words.Length && Array.IndexOf(choices, words[at]) is >= 0 and int choice
            ? choice
            : throw context.Fault(line, at + 1, $"the banner has {(at < words.Length ? ReadContext.Quote(words[at]) : "nothing")} where it should have one of {string.Join(", ", choices)}");
    }

    private static long Size(ref WordCursor cursor, string what, long least, long most) => cursor.TryIndex(least, most, out long size)
        ? size
        : throw cursor.Fault($"the number of {what} should be from {least} to {most}, but is {(cursor.AtLineEnd ? "missing" : ReadContext.Quote(cursor.Word))}");

    private MatrixMarketHeader WithSize(ref WordCursor cursor)
    {
        const long Most = 1_000_000_000_000_000;
        long side = IsCoordinate ? Limits.SparseSide : Most;
        long rows = Size(ref cursor, "rows", 1, side), columns = IsVector ? 1 : Size(ref cursor, "columns", 1, side);
        if (Symmetry != Symmetry.General && rows != columns)
            throw cursor.Fault($"a matrix with a symmetry must be square, but this one is {rows} x {columns}");
        if (!IsCoordinate && rows > Most / columns)
            throw cursor.Fault($"the file is truncated: it cannot hold the {rows} x {columns} numbers that it declares");
        long entries = IsCoordinate ? Size(ref cursor, "entries", 0, long.MaxValue) : Symmetry switch
        {
            Symmetry.General => rows * columns,
            Symmetry.Skew => rows * (rows - 1) / 2,
            _ => rows * (rows + 1) / 2,
        };
        return cursor.AtLineEnd
            ? this with { Rows = rows, Columns = columns, Entries = entries }
            : throw cursor.Fault($"{ReadContext.Quote(cursor.Word)} is one number too many for the size line of this kind of matrix");
    }
}
