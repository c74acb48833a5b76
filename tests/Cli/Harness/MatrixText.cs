using System.Globalization;
using System.Numerics;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests;

/// <summary>Writes the command's inputs and reads its outputs, without Plumb's own readers and writers.</summary>
internal static class MatrixText
{
    public static string Write(this ScratchFolder folder, string name, Matrix<Complex> matrix, bool sparse = false)
    {
        var complex = matrix.Exists(entry => entry.Imaginary != 0);
        var entries = matrix.EnumerateIndexed().Where(entry => !sparse || entry.Item3 != 0).OrderBy(entry => entry.Item2).ToList();
        File.WriteAllLines(folder[name], [
            $"%%MatrixMarket matrix {(sparse ? "coordinate" : "array")} {(complex ? "complex" : "real")} general",
            $"{matrix.RowCount} {matrix.ColumnCount}{(sparse ? $" {entries.Count}" : "")}",
            .. entries.Select(entry => (sparse ? $"{entry.Item1 + 1} {entry.Item2 + 1} " : "") + $"{entry.Item3.Real:r}" + (complex ? $" {entry.Item3.Imaginary:r}" : "")),
        ]);
        return folder[name];
    }

    public static Matrix<Complex> Parse(string csv) =>
        Matrix<Complex>.Build.DenseOfRows(csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',').Select(Number)));

    public static JsonElement ReadJson(string path) => JsonElement.Parse(File.ReadAllText(path));

    private static Complex Number(string cell)
    {
        if (!cell.EndsWith('j'))
            return double.Parse(cell, CultureInfo.InvariantCulture);
        var sign = Enumerable.Range(1, cell.Length - 1).Last(i => cell[i] is '+' or '-' && cell[i - 1] is not ('e' or 'E'));
        return new(double.Parse(cell[..sign], CultureInfo.InvariantCulture), double.Parse(cell[sign..^1], CultureInfo.InvariantCulture));
    }
}
