using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads named columns from any format. Shards go one below another.</summary>
internal static class TableFile
{
    public static Table Read(string pathGlobOrFolder, ReadOptions options, TableRequest request, CancellationToken cancellation = default)
    {
        IReadOnlyList<string> shards = MatrixFile.Expand(pathGlobOrFolder);
        ReadContext context = DataFile.ContextOf(shards, options with { ShardAxis = options.ShardAxis ?? "rows" }, StoreFactory.Memory, cancellation);
        using TableBuilder table = new(request, context);
        using ShardSet matrices = new(context, keepLabels: true);
        bool? named = null;
        DataFile.ForEach(shards, context, file =>
        {
            bool hasNames = file.Kind is ContentKind.Delimited or ContentKind.Parquet;
            if (!(named ??= hasNames))
                matrices.Add(file);
            else if (!hasNames)
                throw file.Input.Context.Fault("a matrix file cannot be joined with the shards of a table");
            else if (file.Kind == ContentKind.Parquet)
                ParquetTableReader.Read(file.Input, table);
            else
                DelimitedTableReader.Read(file.Text, table);
        });

        return context.Guard(() =>
        {
            if (matrices.IsEmpty)
                return table.Finish();
            if (matrices.Libsvm is { } libsvm)
                return MatrixTable.From(libsvm, request, context);
            using IMatrixSource matrix = matrices.Join();
            return MatrixTable.From(matrix, request, context);
        });
    }
}
