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

    /// <summary>string.Normalize does nothing without ICU, which Plumb runs without. This is its work for the common alphabets, kana and Hangul.</summary>
    private static char? Compose(char letter, char mark)
    {
        const int Syllables = 0xAC00, Vowels = 21, Finals = 28;
        if (letter is >= '\u1100' and <= '\u1112' && mark is >= '\u1161' and <= '\u1175')
            return (char)(Syllables + ((((letter - 0x1100) * Vowels) + mark - 0x1161) * Finals));
        if (letter is >= '\uAC00' and <= '\uD7A3' && (letter - Syllables) % Finals == 0 && mark is >= '\u11A8' and <= '\u11C2')
            return (char)(letter + mark - 0x11A7);
        (string bare, string marked) = Compositions(mark);
        return bare.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int at ? marked[at] : null;
    }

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
