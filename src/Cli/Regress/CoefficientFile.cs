using System.IO.Compression;
using Parquet;
using Parquet.Schema;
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
            outputs.Add(path, stream => WriteParquetAsync(stream, coefficients).GetAwaiter().GetResult());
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

    private static async Task WriteParquetAsync(Stream stream, IReadOnlyList<Coefficient> coefficients)
    {
        DataField termField = new DataField<string>(CoefficientTable.Header[0]);
        DataField[] numberFields = [.. CoefficientTable.Header[1..].Select(name => new DataField<double>(name))];
        DataField[] fields = [termField, .. numberFields];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        using ParquetRowGroupWriter rows = writer.CreateRowGroup();

        await rows.WriteAsync(termField, coefficients.Select(coefficient => coefficient.Term).ToArray());
        for (int i = 0; i < numberFields.Length; i++)
        {
            double[] column = [.. coefficients.Select(coefficient => CoefficientTable.Numbers(coefficient)[i])];
            await rows.WriteAsync<double>(numberFields[i], column);
        }
    }
}
