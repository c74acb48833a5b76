using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Cli.Tests;

/// <summary>Writes the command's inputs and reads its outputs, without Plumb's own readers and writers.</summary>
internal static class MatrixText
{
    public static string Write(this ScratchFolder folder, string name, Matrix<Complex> matrix, bool sparse = false)
    {
        var complex = matrix.Exists(entry => entry.Imaginary != 0);
        var entries = matrix.EnumerateIndexed()
            .Select(entry => (Row: entry.Item1, Column: entry.Item2, Value: entry.Item3))
            .Where(entry => !sparse || entry.Value != 0)
            .OrderBy(entry => entry.Column)
            .ToList();
        string Place(int row, int column) => sparse ? $"{row + 1} {column + 1} " : "";
        string Text(Complex value) => complex ? $"{value.Real:r} {value.Imaginary:r}" : $"{value.Real:r}";
        File.WriteAllLines(folder[name], [
            $"%%MatrixMarket matrix {(sparse ? "coordinate" : "array")} {(complex ? "complex" : "real")} general",
            $"{matrix.RowCount} {matrix.ColumnCount}{(sparse ? $" {entries.Count}" : "")}",
            .. entries.Select(entry => Place(entry.Row, entry.Column) + Text(entry.Value)),
        ]);
        return folder[name];
    }

    public static Matrix<Complex> Parse(string csv) =>
        Matrix<Complex>.Build.DenseOfRows(
            csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',').Select(Number)));

    /// <summary>Hilbert's matrix, as CSV.</summary>
    public static string Hilbert(int rows, int columns)
    {
        string Row(int i) => string.Join(',', Enumerable.Range(0, columns).Select(j => 1.0 / (i + j)));
        return string.Join('\n', Enumerable.Range(1, rows).Select(Row));
    }

    /// <summary>The numbers that end an .npy file.</summary>
    public static double[] LastDoubles(byte[] npy, int count) =>
        MemoryMarshal.Cast<byte, double>(npy.AsSpan(^(count * sizeof(double))..)).ToArray();

    public static JsonElement ReadJson(string path) => JsonElement.Parse(File.ReadAllText(path));

    private static Complex Number(string cell)
    {
        if (!cell.EndsWith('j'))
            return double.Parse(cell, CultureInfo.InvariantCulture);
        var sign = Enumerable.Range(1, cell.Length - 1)
            .Last(i => cell[i] is '+' or '-' && cell[i - 1] is not ('e' or 'E'));
        var real = double.Parse(cell[..sign], CultureInfo.InvariantCulture);
        var imaginary = double.Parse(cell[sign..^1], CultureInfo.InvariantCulture);
        return new(real, imaginary);
    }
}
