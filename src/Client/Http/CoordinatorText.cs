using System.Text.RegularExpressions;
using Plumb.Api;
using Plumb.Formats;

namespace Plumb.Client.Http;

/// <summary>
/// A coordinator words its errors and warnings for the user of the plumb command, as "fact; advice". A program has no
/// flags, so it gets its own names for the settings that it has, and none of the advice about the others.
/// </summary>
internal static partial class CoordinatorText
{
    private const string ClauseSeparator = "; ";

    private static readonly (string Command, string Program)[] Names =
    [
        ("PLUMB_TOKEN", ClientNames.Library.Token),
        (FlagNames.Settings.RankTolerance, SettingNames.Library.RankTolerance),
        (FlagNames.Settings.FullRefinement, SettingNames.Library.FullRefinement),
        (FlagNames.Settings.Transpose, "ClusterRequest.Transpose"),
        ("--state-dir", "state directory"),
        ("--data-root", "data root"),
        ("--memory", "memory"),
    ];

    /// <summary>The exception for a problem. Its cause keeps the document, in the coordinator's own words.</summary>
    public static PlumbException ToException(ProblemDocument problem) =>
        problem.ToException(ForProgram(problem.Detail ?? ""));

    public static string ForProgram(string text)
    {
        foreach ((string command, string program) in Names)
            text = text.Replace(command, program, StringComparison.Ordinal);
        text = ReadingFlag().Replace(text, AsReadingOption);
        string[] clauses = FlagInBrackets().Replace(text, "").Split(ClauseSeparator);
        IEnumerable<string> advice = clauses.Skip(1).Where(clause => !FlagOrCommand().IsMatch(clause));
        return string.Join(ClauseSeparator, advice.Prepend(clauses[0]));
    }

    /// <summary>"--index-column no" becomes "ReadingOptions.IndexColumn = false".</summary>
    private static string AsReadingOption(Match flag)
    {
        string name = flag.Groups["name"].Value;
        string[] words = name == "decimal" ? [name, "mark"] : name.Split('-');
        string property = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        string value = flag.Groups["value"].Value switch
        {
            "" => "",
            "yes" => " = true",
            "no" => " = false",
            var number => $" = {number}",
        };
        return $"ReadingOptions.{property}{value}";
    }

    [GeneratedRegex(
        "(?<=^| )--(?<name>delimiter|decimal|encoding|header(-rows)?|comments|skip-(lines|footer)|missing|drop-columns"
        + @"|index-(column|base)|shard-axis)(?![\w-])( (?<value>yes|no|\d+)\b)?")]
    private static partial Regex ReadingFlag();

    [GeneratedRegex(@" \(--[a-z-]+\)")]
    private static partial Regex FlagInBrackets();

    [GeneratedRegex(@"(^|[ '])(--|plumb )[a-z]")]
    private static partial Regex FlagOrCommand();
}
