using System.Text.RegularExpressions;
using Plumb.Formats;

namespace Plumb.Regression;

/// <summary>Reads the columns that a model needs from a file.</summary>
internal static partial class ModelTable
{
    public static Table Read(
        string path, RegressionOptions options, ReadOptions reading, CancellationToken cancellation)
    {
        TableRequest request = new()
        {
            Columns = NamedColumns(options),
            Categorical = options.Categorical,
            Excluded = options.Exclude,
        };
        return TableFile.Read(path, reading, request, cancellation);
    }

    /// <summary>For a program, which has no flags: the reader's errors and notes come without them.</summary>
    public static Table ReadForLibrary(
        string path, RegressionOptions options, Action<string> onNote, CancellationToken cancellation)
    {
        ReadOptions reading = new() { Threads = options.Solver.Threads, OnNote = note => onNote(WithoutFlags(note)) };
        try
        {
            return Read(path, options, reading, cancellation);
        }
        catch (InvalidInputException exception)
        {
            throw new InvalidInputException(WithoutFlags(exception.Message), exception.InnerException);
        }
    }

    /// <summary>Every column that the options name, or null if the model takes all that the file has.</summary>
    private static string[]? NamedColumns(RegressionOptions options)
    {
        if (options.Columns is null)
            return null;
        string?[] names = [.. options.Columns, .. options.Categorical, options.Target, options.Weights];
        return [.. names.OfType<string>().Distinct()];
    }

    /// <summary>
    /// A reader says "cause; advice", and its advice names the command's flags. Two of them are options here too.
    /// Advice about any other could not be followed, and is cut.
    /// </summary>
    private static string WithoutFlags(string message)
    {
        string renamed = message
            .Replace(" --exclude,", $" {OptionNames.Library.Exclude},", StringComparison.Ordinal)
            .Replace(" --categorical ", $" {OptionNames.Library.Categorical} ", StringComparison.Ordinal);
        return AdviceWithFlag().Replace(renamed, "");
    }

    [GeneratedRegex(";[^;]* --[a-z].*")]
    private static partial Regex AdviceWithFlag();
}
