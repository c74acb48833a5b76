using System.Globalization;
using System.Text;
using Plumb.Cli.Shell;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Regression;

namespace Plumb.Cli.Regress;

/// <summary>The coefficients for a program or a spreadsheet, for a person, or as bare numbers.</summary>
internal static class CoefficientTable
{
    public static readonly string[] Header = ["term", "estimate", "std_error", "t_value", "p_value"];

    private static readonly string[] ScreenHeader = ["term", "estimate", "std error", "t", "p"];

    /// <summary>What follows the term in its row.</summary>
    public static double[] Numbers(Coefficient coefficient) =>
        [coefficient.Estimate, coefficient.StandardError, coefficient.TValue, coefficient.PValue];

    public static void WriteDelimited(Stream stream, IReadOnlyList<Coefficient> coefficients, char delimiter)
    {
        StringBuilder text = new StringBuilder().AppendJoin(delimiter, Header).Append('\n');
        foreach (Coefficient coefficient in coefficients)
        {
            text.Append(Quoted(NotAFormula(coefficient.Term), delimiter));
            foreach (double number in Numbers(coefficient))
                text.Append(delimiter).Append(number.ToString("r", CultureInfo.InvariantCulture));
            text.Append('\n');
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    public static void WriteAligned(Stream stream, IReadOnlyList<Coefficient> coefficients)
    {
        string[][] rows = [ScreenHeader, .. coefficients.Select(ScreenRow)];
        int[] widths = [.. ScreenHeader.Select((_, column) => rows.Max(row => row[column].Length))];
        StringBuilder text = new();
        foreach (string[] row in rows)
        {
            text.Append(row[0].PadRight(widths[0]));
            for (int column = 1; column < row.Length; column++)
                text.Append("  ").Append(row[column].PadLeft(widths[column]));
            text.Append('\n');
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    /// <summary>One row for each term, for a format that holds no names.</summary>
    public static DenseData AsMatrix(IReadOnlyList<Coefficient> coefficients)
    {
        int numbers = Header.Length - 1;
        DenseView transposed = DenseView.Allocate(Field.Real, numbers, coefficients.Count);
        for (int j = 0; j < coefficients.Count; j++)
            Numbers(coefficients[j]).CopyTo(transposed.Values.Span(transposed.Offset(0, j), numbers));
        return new(transposed.Transposed);
    }

    private static string[] ScreenRow(Coefficient coefficient) =>
    [
        Failure.OneLine(coefficient.Term),
        $"{coefficient.Estimate:g6}",
        $"{coefficient.StandardError:g4}",
        $"{coefficient.TValue:g4}",
        $"{coefficient.PValue:g3}",
    ];

    /// <summary>A leading apostrophe keeps a spreadsheet from running the name as a formula.</summary>
    private static string NotAFormula(string name)
    {
        bool couldRun = name is ['\t' or '\r', ..] || name.TrimStart() is ['=' or '+' or '-' or '@', ..];
        return couldRun ? $"'{name}" : name;
    }

    /// <summary>A spreadsheet in another locale splits at semicolons, and what follows could be a formula.</summary>
    private static string Quoted(string name, char delimiter)
    {
        if (!name.AsSpan().ContainsAny([delimiter, ',', ';', '\t', '"', '\n', '\r']))
            return name;
        string escaped = name.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }
}
