using System.CommandLine;
using System.CommandLine.Parsing;

namespace Plumb.Cli.Shell;

/// <summary>Explains a command line that does not parse, in one line.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed)
    {
        if (parsed.Action is { ClearsParseErrors: true })
            return;
        string? problem = MissingValue(parsed)
            ?? OptionTakenForArgument(parsed)
            ?? UnmatchedWord(parsed)
            ?? ParserError(parsed);
        if (problem is null)
            return;
        string command = Help.PathOf(parsed.CommandResult.Command);
        throw new CommandException(ExitCode.BadInput, $"{problem} (see '{command} --help')");
    }

    /// <summary>The parser would take the next option for the value, and write a report to "--quiet".</summary>
    private static string? MissingValue(ParseResult parsed)
    {
        foreach (SymbolResult result in parsed.CommandResult.Children)
        {
            if (result is not OptionResult { Implicit: false, Option.Arity.MinimumNumberOfValues: > 0 } given)
                continue;
            if (given.Tokens.Count == 0 || given.Tokens.Any(token => LooksLikeLongOption(token.Value)))
                return $"{given.IdentifierToken?.Value} needs a value";
        }

        return null;
    }

    /// <summary>The parser would take a mistyped option for a file's name.</summary>
    private static string? OptionTakenForArgument(ParseResult parsed)
    {
        Token? previous = null;
        foreach (Token token in parsed.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
                break;
            bool isPositional = token.Type == TokenType.Argument && previous?.Type != TokenType.Option;
            if (isPositional && LooksLikeOption(token.Value))
                return UnknownOption(token.Value.Split('=')[0], parsed.CommandResult.Command);
            previous = token;
        }

        return null;
    }

    private static string? UnmatchedWord(ParseResult parsed)
    {
        if (parsed.UnmatchedTokens is not [string word, ..])
            return null;
        Command command = parsed.CommandResult.Command;
        if (LooksLikeOption(word))
            return UnknownOption(word, command);
        if (command.Subcommands.Count > 0)
            return Unknown("command", word, SubcommandNames(command));
        return $"unexpected argument '{word}'; quote a pattern of shards, so that the shell leaves it whole";
    }

    private static string? ParserError(ParseResult parsed)
    {
        if (parsed.Errors is not [ParseError error, ..])
            return null;
        Command command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && command.Action is null)
            return $"expected one of: {string.Join(", ", SubcommandNames(command))}";
        if (error.SymbolResult is ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing)
            return $"{missing.Argument.Name} is missing";
        return error.Message.TrimEnd('.');
    }

    /// <summary>A dash alone is standard input or output.</summary>
    private static bool LooksLikeOption(string word) => word is ['-', _, ..];

    /// <summary>One dash may be the sign of a number.</summary>
    private static bool LooksLikeLongOption(string word) => word is ['-', '-', _, ..];

    private static IEnumerable<string> SubcommandNames(Command command) =>
        command.Subcommands.Select(subcommand => subcommand.Name);

    private static string UnknownOption(string word, Command command) =>
        Unknown("option", word, command.Options.Select(option => option.Name));

    private static string Unknown(string kind, string word, IEnumerable<string> known)
    {
        string suggestion = Spelling.Nearest(word, known) is { } nearest ? $"; did you mean '{nearest}'?" : "";
        return $"unknown {kind} '{word}'{suggestion}";
    }
}
