using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Reads named columns from any format. Shards go one below another.</summary>
internal static class TableFile
{
    public static Table Read(
        string pathGlobOrFolder, ReadOptions options, TableRequest request, CancellationToken cancellation = default)
    {
        IReadOnlyList<Shard> shards = MatrixFile.Expand(pathGlobOrFolder);

        // The columns that are left keep their names, which in a matrix file come from their places.
        request = request with { Dropped = options.DropColumns ?? [] };
        options = options with { ShardAxis = options.ShardAxis ?? "rows", DropColumns = null };
        ReadContext context = DataFile.ContextOf(shards, options, StoreFactory.Memory, cancellation);
        using ShardNotes? notes = context.ShardNotes;

        // The first shard decides which of these two gathers them all.
        using TableBuilder table = new(request, context);
        using ShardSet matrices = new(context, keepLabels: true);
        bool? isTable = null;
        DataFile.ForEach(shards, context, file =>
        {
            isTable ??= file.Kind is ContentKind.Delimited or ContentKind.Parquet;
            if (isTable.Value)
                table.AddShard(file.Cells, () => AddToTable(file, table));
            else
                matrices.Add(file);
        });
        return context.Guard(() => matrices.IsEmpty ? table.Finish() : FromMatrices(matrices, request, context));
    }

    private static void AddToTable(DataFile file, TableBuilder table)
    {
        if (file.Kind == ContentKind.Delimited)
            DelimitedTableReader.Read(file.Text, table);
        else if (file.Kind == ContentKind.Parquet)
            ParquetTableReader.Read(file.Input, table);
        else
            throw file.Input.Context.Fault("a matrix file cannot be joined with the shards of a table");
    }

    private static Table FromMatrices(ShardSet matrices, TableRequest request, ReadContext context)
    {
        if (matrices.Libsvm is { } libsvm)
            return LibsvmTable.From(libsvm, request, context);
        using IMatrixSource matrix = matrices.Join();
        return MatrixTable.From(matrix, request, context);
    }
}
