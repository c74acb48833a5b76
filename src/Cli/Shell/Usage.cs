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
        Command command = parsed.CommandResult.Command;
        string? problem = MissingValue(parsed) ?? UnknownOption(parsed) ?? UnknownWord(parsed) ?? MissingWord(parsed) ?? (parsed.Errors.Count > 0 ? parsed.Errors[0].Message.TrimEnd('.') : null);
        if (problem is not null)
            throw new CommandException(ExitCode.BadInput, $"{problem} (see '{Help.PathOf(command)} --help')");
    }

    /// <summary>The parser would take the next option for the value, and write a report to the file "--quiet".</summary>
    private static string? MissingValue(ParseResult parsed)
    {
        foreach (SymbolResult result in parsed.CommandResult.Children)
        {
            if (result is OptionResult { Implicit: false, Option.Arity.MinimumNumberOfValues: > 0 } given && given.Tokens is [] or [.., { Value: ['-', '-', _, ..] }])
                return $"{given.IdentifierToken?.Value} needs a value";
        }

        return null;
    }

    /// <summary>The parser would take a mistyped option for a file's name.</summary>
    private static string? UnknownOption(ParseResult parsed)
    {
        Token? previous = null;
        foreach (Token token in parsed.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
                break;
            if (token.Type == TokenType.Argument && previous?.Type != TokenType.Option && token.Value is ['-', _, ..])
                return Unknown("option", token.Value.Split('=')[0], parsed.CommandResult.Command.Options.Select(option => option.Name));
            previous = token;
        }

        return null;
    }

    private static string? UnknownWord(ParseResult parsed) => parsed.UnmatchedTokens switch
    {
        [] => null,
        [['-', _, ..] word, ..] => Unknown("option", word, parsed.CommandResult.Command.Options.Select(option => option.Name)),
        [string word, ..] when parsed.CommandResult.Command.Subcommands is [_, ..] commands => Unknown("command", word, commands.Select(command => command.Name)),
        [string word, ..] => $"unexpected argument '{word}'; quote a pattern of shards, so that the shell leaves it whole",
    };

    private static string? MissingWord(ParseResult parsed)
    {
        if (parsed.Errors.Count == 0)
            return null;
        Command command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && command.Action is null)
            return $"expected one of: {string.Join(", ", command.Subcommands.Select(subcommand => subcommand.Name))}";
        return parsed.Errors[0].SymbolResult is ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing ? $"{missing.Argument.Name} is missing" : null;
    }

    private static string Unknown(string kind, string word, IEnumerable<string> known) =>
        $"unknown {kind} '{word}'" + (Spelling.Nearest(word, known) is { } nearest ? $"; did you mean '{nearest}'?" : "");
}
