using System.IO.Compression;
using Plumb.Cli.Computing;
using Plumb.Formats;
using Plumb.Regression;

namespace Plumb.Cli.Regress;

/// <summary>Puts the coefficients in the format of their destination.</summary>
internal static class CoefficientFile
{
    /// <summary>A null path is standard output.</summary>
    public static void Stage(
        StagedOutputs outputs, string? path, IReadOnlyList<Coefficient> coefficients, bool outputIsScreen)
    {
        if (path is not null)
            StageFile(outputs, path, coefficients);
        else if (outputIsScreen)
            outputs.Add(path, stream => CoefficientTable.WriteAligned(stream, coefficients));
        else
            outputs.Add(path, stream => CoefficientTable.WriteDelimited(stream, coefficients, ','));
    }

    private static void StageFile(StagedOutputs outputs, string path, IReadOnlyList<Coefficient> coefficients)
    {
        FileFormat format = MatrixFile.FormatOf(path);
        if (format == FileFormat.Parquet)
            outputs.Add(path, stream => WriteParquet(stream, coefficients));
        else if (DelimiterOf(format) is not { } delimiter)
            outputs.Add(path, CoefficientTable.AsMatrix(coefficients));
        else if (MatrixFile.IsGzip(path))
            outputs.Add(path, stream => WriteGzipped(stream, coefficients, delimiter));
        else
            outputs.Add(path, stream => CoefficientTable.WriteDelimited(stream, coefficients, delimiter));
    }

    private static char? DelimiterOf(FileFormat format) => format switch
    {
        FileFormat.Csv => ',',
        FileFormat.Tsv => '\t',
        FileFormat.Text => ' ',
        _ => null,
    };

    private static void WriteGzipped(Stream stream, IReadOnlyList<Coefficient> coefficients, char delimiter)
    {
        using GZipStream gzip = new(stream, CompressionLevel.Optimal, leaveOpen: true);
        CoefficientTable.WriteDelimited(gzip, coefficients, delimiter);
    }

    private static void WriteParquet(Stream stream, IReadOnlyList<Coefficient> coefficients)
    {
        string[] terms = [.. coefficients.Select(coefficient => coefficient.Term)];
        IEnumerable<double[]> numbers = Enumerable.Range(0, CoefficientTable.Header.Length - 1).Select(Column);
        ParquetOutput.WriteTable(stream, CoefficientTable.Header, terms, numbers);

        double[] Column(int i) => [.. coefficients.Select(coefficient => CoefficientTable.Numbers(coefficient)[i])];
    }
}
