using System.Text.RegularExpressions;

namespace Plumb.Formats;

/// <summary>The row labels that pandas stores as columns. An index that only counts the rows is not stored.</summary>
internal static partial class PandasIndex
{
    /// <summary>The file's fields without its index.</summary>
    public static List<ParquetField> Drop(ParquetInput parquet)
    {
        List<ParquetField> fields = [.. parquet.Fields];
        bool? hasIndex = parquet.Context.Options.IndexColumn;
        if (hasIndex == false)
            return fields;
        HashSet<string> declared = parquet.Metadata(PandasMetadata.Key) is { } json
            ? parquet.Call(() => PandasMetadata.IndexColumns(json))
            : [];
        List<ParquetField> index = fields.FindAll(IsIndex);
        if (index.Count == 0)
            return hasIndex == true ? [.. fields.Skip(1)] : fields;
        if (hasIndex is null)
        {
            string names = string.Join(", ", index.Select(field => field.Name)).Quoted();
            parquet.Context.Note($"left out the index that pandas wrote ({names}); --index-column no keeps it");
        }

        fields.RemoveAll(IsIndex);
        return fields;

        bool IsIndex(ParquetField field) => declared.Contains(field.Name) || MadeUpName().IsMatch(field.Name);
    }

    /// <summary>What pandas and Dask call an index without a name. It outlives a tool that drops metadata.</summary>
    [GeneratedRegex("^__(index_level_[0-9]+|null_dask_index)__$")]
    private static partial Regex MadeUpName();
}
