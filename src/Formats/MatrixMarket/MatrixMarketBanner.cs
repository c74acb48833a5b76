using System.Text;
using Plumb.Kernels;

namespace Plumb.Formats;

internal enum Symmetry
{
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// <summary>The first line of a Matrix Market file, which says what kind of matrix follows.</summary>
internal record MatrixMarketBanner(bool IsVector, bool IsCoordinate, bool IsPattern, Field Field, Symmetry Symmetry)
{
    private const int MostLinesSearched = 100_000;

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
        foreach (Range range in lines.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = Trim(lines[range]);
            if (IsBanner(line) || line.StartsWith("%%M"u8))
                return true;
            if (HasContent(line))
                break;
        }

        return false;
    }

    /// <summary>Passes over any lines before the banner, but not over numbers.</summary>
    protected static MatrixMarketBanner ReadBanner(TextInput text)
    {
        bool wasTold = false;
        while (text.Line <= MostLinesSearched && text.TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (IsBanner(line))
                return Parse(TextEncodings.Decode(line), text.Line - 1, text.Context);
            if (Trim(line) is [>= (byte)'0' and <= (byte)'9', ..])
                break;
            if (!wasTold && HasContent(line))
            {
                text.Context.Note($"skipped the text from line {text.Line - 1} up to the Matrix Market banner");
                wasTold = true;
            }
        }

        throw text.Context.Fault(
            "the Matrix Market banner is missing; "
            + "the first line should be like '%%MatrixMarket matrix coordinate real general'");
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> line) => line[Ascii.Trim(line)];

    private static bool HasContent(ReadOnlySpan<byte> line) =>
        Trim(line) is [not ((byte)'%' or (byte)'#' or (byte)'`'), ..];

    private static bool IsBanner(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> name = "MatrixMarket"u8;
        ReadOnlySpan<byte> rest = line.TrimStart("% \t"u8);
        return rest.Length >= name.Length && Ascii.EqualsIgnoreCase(rest[..name.Length], name);
    }

    private static MatrixMarketBanner Parse(string banner, long line, ReadContext context)
    {
        string lowered = banner.TrimStart('%', ' ', '\t').ToLowerInvariant();
        string[] words = lowered.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        bool isVector = Choose(1, "matrix", "vector") == "vector";
        bool isCoordinate = Choose(2, "coordinate", "array") == "coordinate";
        string field = Choose(3, "real", "complex", "integer", "pattern", "double", "unsigned-integer");

        // A vector may leave its symmetry out.
        Symmetry symmetry = isVector && words.Length == 4 ? Symmetry.General : ChooseSymmetry(4);
        bool isPattern = field == "pattern";
        if (isPattern && !isCoordinate)
            throw context.Fault(line, "a pattern has coordinates, and cannot be an array");
        return new(isVector, isCoordinate, isPattern, field == "complex" ? Field.Complex : Field.Real, symmetry);

        Symmetry ChooseSymmetry(int at) => Choose(at, "general", "symmetric", "skew-symmetric", "hermitian") switch
        {
            "general" => Symmetry.General,
            "symmetric" => Symmetry.Symmetric,
            "skew-symmetric" => Symmetry.Skew,
            _ => Symmetry.Hermitian,
        };

        string Choose(int at, params string[] choices)
        {
            if (at < words.Length && Array.IndexOf(choices, words[at]) >= 0)
                return words[at];
            string found = at < words.Length ? words[at].Quoted() : "nothing";
            throw context.Fault(
                line, at + 1, $"the banner has {found} where it should have one of {string.Join(", ", choices)}");
        }
    }
}
