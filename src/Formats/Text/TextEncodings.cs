using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Plumb.Formats;

/// <summary>
/// Tells a text's encoding. UTF-8 and unnamed code pages pass as bytes, since digits and delimiters are the same in
/// all.
/// </summary>
internal static class TextEncodings
{
    /// <summary>The encoding to convert from, or null to take the bytes as they are.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head, ReadContext context)
    {
        // A byte-order mark outranks the option, which may be meant for another of the command's files.
        Encoding? named = context.Options.Encoding is { } name ? Named(name) : null;
        return head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => Utf32(bigEndian: false),
            [0, 0, 0xFE, 0xFF, ..] => Utf32(bigEndian: true),
            [0xFF, 0xFE, ..] => Utf16(bigEndian: false),
            [0xFE, 0xFF, ..] => Utf16(bigEndian: true),
            _ => named ?? Unmarked(head, context),
        };
    }

    /// <summary>A cell as text. If it is not UTF-8 it is Windows-1252, which keeps different texts different.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes);

    /// <summary>Kept from being inlined, or every run would load the code pages.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes) =>
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);

    private static UnicodeEncoding Utf16(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);

    private static UTF32Encoding Utf32(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidCharacters: true);

    private static UnicodeEncoding? Unmarked(ReadOnlySpan<byte> head, ReadContext context)
    {
        int evenZeros = 0;
        int oddZeros = 0;
        int controls = 0;
        for (int i = 0; i < head.Length; i++)
        {
            if (head[i] == 0 && i % 2 == 0)
                evenZeros++;
            else if (head[i] == 0)
                oddZeros++;
            else if (IsForeignToText(head[i]))
                controls++;
        }

        // In UTF-16, most letters of a data file have a zero as their high byte, and hardly any as their low one.
        bool mostOfOneSide = Math.Max(evenZeros, oddZeros) > head.Length / 4;
        bool fewOfTheOther = Math.Min(evenZeros, oddZeros) <= head.Length / 32;
        if (mostOfOneSide && fewOfTheOther)
            return Utf16(bigEndian: evenZeros > oddZeros);

        // One random byte in thirteen is such a control character; a text may have a stray one.
        if (controls > head.Length / 64 || evenZeros + oddZeros > head.Length / 2)
            throw context.Fault("this is neither text nor an .npy, .npz or Parquet file, or its start is damaged");
        return null;
    }

    /// <summary>Control characters, save white space and those from DOS's end of file on.</summary>
    private static bool IsForeignToText(byte letter) => (char)letter is < '\t' or (> '\r' and < '\x1A');

    private static Encoding Named(string name)
    {
        string known = name.ToLowerInvariant() switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" => "utf-16",
            "latin-1" => "latin1",
            string other => other,
        };
        try
        {
            return Strict(known);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"--encoding {name.Quoted()} is not known; try utf-8, utf-16, windows-1250, shift_jis or the like",
                exception);
        }
    }

    /// <summary>An encoding that throws at bytes which are not its own.</summary>
    private static Encoding Strict(string name)
    {
        EncoderFallback encoder = EncoderFallback.ExceptionFallback;
        DecoderFallback decoder = DecoderFallback.ExceptionFallback;
        EncodingProvider codePages = CodePagesEncodingProvider.Instance;
        Encoding? codePage = name is ['c', 'p', .. string number] && ushort.TryParse(number, out ushort page)
            ? codePages.GetEncoding(page, encoder, decoder)
            : codePages.GetEncoding(name, encoder, decoder);
        return codePage ?? Encoding.GetEncoding(name, encoder, decoder);
    }
}
