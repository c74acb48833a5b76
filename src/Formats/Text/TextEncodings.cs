using System.Runtime.CompilerServices;
using System.Text;

namespace Plumb.Formats;

/// <summary>Tells a text's encoding. UTF-8 and unnamed code pages pass as bytes, since digits and delimiters are the same in all of them.</summary>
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
            [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(bigEndian: false, false, true),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, false, true),
            [0xFF, 0xFE, ..] => new UnicodeEncoding(bigEndian: false, false, true),
            [0xFE, 0xFF, ..] => new UnicodeEncoding(bigEndian: true, false, true),
            _ => named ?? Unmarked(head, context),
        };
    }

    /// <summary>Kept from being inlined, or every run would load the code pages.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string DecodeLegacy(ReadOnlySpan<byte> bytes) => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);

    private static UnicodeEncoding? Unmarked(ReadOnlySpan<byte> head, ReadContext context)
    {
        int evenZeros = 0, oddZeros = 0, controls = 0;
        for (int i = 0; i < head.Length; i++)
        {
            if (head[i] == 0)
                (i % 2 == 0 ? ref evenZeros : ref oddZeros)++;
            else if (head[i] is < 9 or (> 13 and < 26))
                controls++;
        }

        if (Math.Max(evenZeros, oddZeros) > head.Length / 4 && Math.Min(evenZeros, oddZeros) <= head.Length / 32)
            return new UnicodeEncoding(bigEndian: evenZeros > oddZeros, false, true);
        return controls <= head.Length / 64 && evenZeros + oddZeros <= head.Length / 2
            ? null
            : throw context.Fault("this is neither text nor an .npy, .npz or Parquet file, or its start is damaged");
    }

    private static Encoding Named(string name)
    {
        try
        {
            string known = name.ToLowerInvariant() switch
            {
                "utf8" or "utf-8-sig" => "utf-8",
                "utf16" => "utf-16",
                "latin-1" => "latin1",
                string other => other,
            };
            return (known.StartsWith("cp", StringComparison.Ordinal) && ushort.TryParse(known.AsSpan(2), out ushort page)
                    ? CodePagesEncodingProvider.Instance.GetEncoding(page, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                    : CodePagesEncodingProvider.Instance.GetEncoding(known, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback))
                ?? Encoding.GetEncoding(known, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException($"--encoding {ReadContext.Quote(name)} is not known; try utf-8, utf-16, windows-1250, shift_jis or the like", exception);
        }
    }
}
