using System.IO.Compression;
using Parquet;
using Parquet.Schema;
using Plumb.Cli.Computing;
using Plumb.Formats;

namespace Plumb.Cli.Regress;

/// <summary>Puts the coefficients in the format of their destination.</summary>
internal static class CoefficientFile
{
    public static void Stage(StagedOutputs outputs, string? path, IReadOnlyList<Coefficient> coefficients, bool outputIsScreen)
    {
        (FileFormat format, bool gzip) = path is null ? (FileFormat.Csv, false) : (MatrixFile.FormatOf(path), MatrixFile.IsGzip(path));
        char? delimiter = format switch { FileFormat.Csv => ',', FileFormat.Tsv => '\t', FileFormat.Text => ' ', _ => null };
        if (path is null && outputIsScreen)
            outputs.Add(path, stream => CoefficientTable.WriteAligned(stream, coefficients));
        else if (delimiter is { } between)
            outputs.Add(path, gzip ? stream => WriteGzipped(stream, coefficients, between) : stream => CoefficientTable.WriteDelimited(stream, coefficients, between));
        else if (format == FileFormat.Parquet)
            outputs.Add(path, stream => WriteParquetAsync(stream, coefficients).GetAwaiter().GetResult());
        else
            outputs.Add(path, CoefficientTable.AsMatrix(coefficients));
    }

    private static void WriteGzipped(Stream stream, IReadOnlyList<Coefficient> coefficients, char delimiter)
    {
        using GZipStream gzip = new(stream, CompressionLevel.Optimal, leaveOpen: true);
        CoefficientTable.WriteDelimited(gzip, coefficients, delimiter);
    }

    private static async Task WriteParquetAsync(Stream stream, IReadOnlyList<Coefficient> coefficients)
    {
        DataField[] fields = [new DataField<string>(CoefficientTable.Header[0]), .. CoefficientTable.Header[1..].Select(name => new DataField<double>(name))];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        using ParquetRowGroupWriter rows = writer.CreateRowGroup();
        await rows.WriteAsync(fields[0], coefficients.Select(coefficient => coefficient.Term).ToArray());
        for (int i = 1; i < fields.Length; i++)
            await rows.WriteAsync<double>(fields[i], coefficients.Select(coefficient => CoefficientTable.Numbers(coefficient)[i - 1]).ToArray());
    }
}
