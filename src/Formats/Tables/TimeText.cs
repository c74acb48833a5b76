using System.Text.RegularExpressions;

namespace Plumb.Formats;

/// <summary>Knows dates and times by their looks.</summary>
internal static partial class TimeText
{
    /// <summary>The first levels tell as much as all.</summary>
    private const int LevelsTried = 50;

    private const int ShortestTime = 4;
    private const int LongestTime = 40;

    private const string Month = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";

    private const string Date =
        @"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?|\d{4}年\d\d?月(\d\d?日)?"
        + @"|(19|20)\d\d([-/]\d\d|[- ]?[qmw]\d\d?)|\d\d?/\d{4}|q[1-4][- ]\d{4}"
        + @"|([a-z]{3,9},? )?(\d\d?\.?[- /]?" + Month + @"\.?([- /]?\d{2,4})?|" + Month + @"\.?[- ]\d{1,4}(,? \d{4})?)";

    private const string Time = @"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|utc|gmt|[-+]\d\d:?(\d\d)?)?";

    /// <summary>Whether most of a column's levels are dates or times.</summary>
    public static bool AreTimes(List<string> levels)
    {
        int tried = Math.Min(levels.Count, LevelsTried);
        return 2 * levels.Take(tried).Count(IsTime) > tried;
    }

    /// <summary>Most levels fail the first tests, which saves loading the pattern.</summary>
    private static bool IsTime(string level) =>
        level.Length is >= ShortestTime and <= LongestTime
        && level.Count(char.IsAsciiDigit) > 1
        && DateOrTime().IsMatch(level.ToLowerInvariant());

    [GeneratedRegex($"^(({Date})(,?[t ]{Time})?|{Time})$", RegexOptions.ExplicitCapture)]
    private static partial Regex DateOrTime();
}
