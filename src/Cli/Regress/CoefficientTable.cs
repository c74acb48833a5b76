using System.Globalization;
using System.Text;
using Plumb.Cli.Shell;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Cli.Regress;

/// <summary>The coefficients for a program or a spreadsheet, for a person, or as bare numbers.</summary>
internal static class CoefficientTable
{
    public static readonly string[] Header = ["term", "estimate", "std_error", "t_value", "p_value"];

    public static void WriteDelimited(Stream stream, IReadOnlyList<Coefficient> coefficients, char delimiter)
    {
        StringBuilder text = new StringBuilder().AppendJoin(delimiter, Header).Append('\n');
        foreach (Coefficient coefficient in coefficients)
        {
            text.Append(Cell(coefficient.Term, delimiter));
            foreach (double number in Numbers(coefficient))
                text.Append(delimiter).Append(number.ToString("r", CultureInfo.InvariantCulture));
            text.Append('\n');
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    public static void WriteAligned(Stream stream, IReadOnlyList<Coefficient> coefficients)
    {
        string[][] rows =
        [
            ["term", "estimate", "std error", "t", "p"],
            .. coefficients.Select(c => (string[])[Failure.OneLine(c.Term), $"{c.Estimate:g6}", $"{c.StandardError:g4}", $"{c.T:g4}", $"{c.P:g3}"]),
        ];
        int[] widths = [.. Enumerable.Range(0, Header.Length).Select(column => rows.Max(row => row[column].Length))];
        StringBuilder text = new();
        foreach (string[] row in rows)
            text.AppendJoin("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))).Append('\n');
        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    /// <summary>One row for each term, for a format that holds no names.</summary>
    public static DenseData AsMatrix(IReadOnlyList<Coefficient> coefficients)
    {
        DenseView matrix = DenseView.Allocate(Field.Real, Header.Length - 1, coefficients.Count);
        for (int j = 0; j < coefficients.Count; j++)
            Numbers(coefficients[j]).CopyTo(matrix.Values.Span(matrix.Offset(0, j), Header.Length - 1));
        return new(matrix.Transposed);
    }

    public static double[] Numbers(Coefficient coefficient) => [coefficient.Estimate, coefficient.StandardError, coefficient.T, coefficient.P];

    /// <summary>A leading apostrophe keeps a spreadsheet from running the name as a formula.</summary>
    private static string Cell(string name, char delimiter)
    {
        if (name is ['\t' or '\r', ..] || name.TrimStart() is ['=' or '+' or '-' or '@', ..])
            name = $"'{name}";

        // A spreadsheet in another locale splits at semicolons, and what follows one could be a formula too.
        return name.AsSpan().ContainsAny([delimiter, ',', ';', '\t', '"', '\n', '\r']) ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;
    }
}
