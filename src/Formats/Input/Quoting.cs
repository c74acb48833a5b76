using System.Text;

namespace Plumb.Formats;

internal static class Quoting
{
    private const int Longest = 40;

    /// <summary>Text from a file or a user, in quotes and made fit for a one-line message.</summary>
    public static string Quoted(this string text)
    {
        StringBuilder quoted = new("'");
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (quoted.Length > Longest)
                return quoted.Append("...'").ToString();
            quoted.Append(Rune.IsControl(rune) || Rune.IsWhiteSpace(rune) ? " " : rune.ToString());
        }

        return quoted.Append('\'').ToString();
    }
}
