using System.CommandLine;
using System.Globalization;

namespace Plumb.Cli.Shell;

/// <summary>
/// Options are declared as text and converted here, so that a bad value gets a message that says what would do.
/// An option that was not given reads as null.
/// </summary>
internal static class Flag
{
    private const NumberStyles WholeStyle =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowExponent | NumberStyles.AllowDecimalPoint;

    public static Option<string?> Text(string name, string value, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = value, Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>Also takes 1e6 and 1_000_000.</summary>
    /// <param name="alternative">What else the caller takes, for the message: "auto or ".</param>
    public static long? Whole(
        this ParseResult parsed, Option<string?> option, long least, long most, string alternative = "") =>
        Whole(option, parsed.GetValue(option), least, most, alternative);

    public static long? Whole(Option option, string? text, long least, long most, string alternative = "")
    {
        if (text is null)
            return null;
        string digits = text.Replace("_", "", StringComparison.Ordinal);
        bool isWhole = long.TryParse(digits, WholeStyle, CultureInfo.InvariantCulture, out long value);
        if (isWhole && value >= least && value <= most)
            return value;
        string range = least == long.MinValue ? "" : $" from {least} to {most}";
        throw Refuse(option, text, $"{alternative}a whole number{range}");
    }

    public static double? Number(this ParseResult parsed, Option<string?> option, double least)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && double.IsFinite(value) && value >= least)
            return value;
        throw Refuse(option, text, $"a finite number, {least} or more");
    }

    /// <summary>The position of the option's value among the words of its help name, such as null|row.</summary>
    public static int? Choice(this ParseResult parsed, Option<string?> option) =>
        Choice(option, parsed.GetValue(option));

    public static int? Choice(Option option, string? text)
    {
        if (text is null)
            return null;
        string[] words = option.HelpName!.Split('|');
        int index = Array.IndexOf(words, text.ToLowerInvariant());
        if (index >= 0)
            return index;
        throw Refuse(option, text, $"{string.Join(", ", words[..^1])} or {words[^1]}");
    }

    /// <summary>For an option whose help name is yes|no.</summary>
    public static bool? YesOrNo(Option option, string? text) => Choice(option, text) is { } index ? index == 0 : null;

    private static CommandException Refuse(Option option, string text, string wanted) =>
        new(ExitCode.BadInput, $"{option.Name} takes {wanted}, not '{text}'");
}
