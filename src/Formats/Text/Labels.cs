using System.Text;

namespace Plumb.Formats;

/// <summary>Makes names and levels that look the same be the same.</summary>
internal static class Labels
{
    /// <summary>Undoubles quotes, trims, makes no-break spaces plain and joins accents to their letters.</summary>
    public static string Clean(string text, bool quoted = false)
    {
        if (quoted)
            text = text.Replace("\"\"", "\"", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal);
        if (Ascii.IsValid(text))
            return text.Trim('\0').Trim();
        StringBuilder clean = new(text.Length);
        foreach (char letter in text)
        {
            if (clean.Length > 0 && Compose(clean[^1], letter) is { } joined)
                clean[^1] = joined;
            else if (letter is not ('\uFEFF' or '\u200B' or '\0'))
                clean.Append(letter is '\u00A0' or '\u202F' ? ' ' : letter);
        }

        return clean.ToString().Trim();
    }

    /// <summary>
    /// string.Normalize does nothing without ICU, which Plumb runs without. This is its work for the common alphabets,
    /// kana and Hangul.
    /// </summary>
    private static char? Compose(char letter, char mark)
    {
        if (ComposeHangul(letter, mark) is { } syllable)
            return syllable;
        (string bare, string marked) = Compositions(mark);
        int at = bare.IndexOf(letter, StringComparison.Ordinal);
        return at < 0 ? null : marked[at];
    }

    /// <summary>Unicode numbers the syllables by initial, then vowel, then final, where final 0 is none.</summary>
    private static char? ComposeHangul(char letter, char next)
    {
        const int Initials = 19;
        const int Vowels = 21;
        const int Finals = 28;
        const int FirstSyllable = 0xAC00;
        int initial = letter - 0x1100;
        int vowel = next - 0x1161;
        if (initial is >= 0 and < Initials && vowel is >= 0 and < Vowels)
            return (char)(FirstSyllable + (((initial * Vowels) + vowel) * Finals));

        int syllable = letter - FirstSyllable;
        int final = next - 0x11A7;
        bool lacksFinal = syllable is >= 0 and < Initials * Vowels * Finals && syllable % Finals == 0;
        return lacksFinal && final is > 0 and < Finals ? (char)(letter + final) : null;
    }

    /// <summary>The letters that a combining mark joins, and what each then becomes.</summary>
    private static (string Bare, string Marked) Compositions(char mark) => mark switch
    {
        '\u0300' => ("AEIOUaeiouЕИеиÂâĂăÊêÔôƠơƯưYy", "ÀÈÌÒÙàèìòùЀЍѐѝẦầẰằỀềỒồỜờỪừỲỳ"),
        '\u0301' => (
            "AEIOUYaeiouyCcLlNnRrSsZzΑΕΗΙΟΥΩϊαεηιϋουωГКгкÂâĂăÊêÔôƠơƯư",
            "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźΆΈΉΊΌΎΏΐάέήίΰόύώЃЌѓќẤấẮắẾếỐốỚớỨứ"),
        '\u0302' => ("AEIOUaeiouCcGgHhJjSsWwYyẠạẸẹỌọ", "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷẬậỆệỘộ"),
        '\u0303' => ("ANOanoIiUuÂâĂăEeÊêÔôƠơƯưYy", "ÃÑÕãñõĨĩŨũẪẫẴẵẼẽỄễỖỗỠỡỮữỸỹ"),
        '\u0304' => ("AaEeIiOoUu", "ĀāĒēĪīŌōŪū"),
        '\u0306' => ("AaEeGgIiOoUuУИиуẠạ", "ĂăĔĕĞğĬĭŎŏŬŭЎЙйўẶặ"),
        '\u0307' => ("CcEeGgIZz", "ĊċĖėĠġİŻż"),
        '\u0308' => ("AEIOUaeiouyYΙΥιυЕІеі", "ÄËÏÖÜäëïöüÿŸΪΫϊϋЁЇёї"),
        '\u0309' => ("AaÂâĂăEeÊêIiOoÔôƠơUuƯưYy", "ẢảẨẩẲẳẺẻỂểỈỉỎỏỔổỞởỦủỬửỶỷ"),
        '\u030A' => ("AaUu", "ÅåŮů"),
        '\u030B' => ("OoUu", "ŐőŰű"),
        '\u030C' => ("CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"),
        '\u031B' => ("OoUu", "ƠơƯư"),
        '\u0323' => ("AaEeIiOoƠơUuƯưYy", "ẠạẸẹỊịỌọỢợỤụỰựỴỵ"),
        '\u0326' => ("SsTt", "ȘșȚț"),
        '\u0327' => ("CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"),
        '\u0328' => ("AaEeIiUu", "ĄąĘęĮįŲų"),
        '\u3099' => (
            "かきくけこさしすせそたちつてとはひふへほうゝカキクケコサシスセソタチツテトハヒフヘホウワヰヱヲ",
            "がぎぐげござじずぜぞだぢづでどばびぶべぼゔゞガギグゲゴザジズゼゾダヂヅデドバビブベボヴヷヸヹヺ"),
        '\u309A' => ("はひふへほハヒフヘホ", "ぱぴぷぺぽパピプペポ"),
        _ => ("", ""),
    };
}
