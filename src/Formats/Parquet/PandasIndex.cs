using System.Text;
using System.Text.Json;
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
        HashSet<string> declared = parquet.Metadata("pandas") is { } json ? parquet.Call(() => Declared(json)) : [];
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

    /// <summary>Reads no further than it must, since Python may write a NaN, which is no JSON, later on.</summary>
    private static HashSet<string> Declared(string metadata)
    {
        Utf8JsonReader json = new(Encoding.UTF8.GetBytes(metadata));
        while (json.Read())
        {
            bool isMember = json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 };
            if (!isMember || !json.ValueTextEquals("index_columns"))
                continue;
            return JsonElement.ParseValue(ref json).EnumerateArray()
                .Where(column => column.ValueKind == JsonValueKind.String)
                .Select(column => column.GetString()!)
                .ToHashSet();
        }

        return [];
    }

    /// <summary>What pandas and Dask call an index without a name. It outlives a tool that drops metadata.</summary>
    [GeneratedRegex("^__(index_level_[0-9]+|null_dask_index)__$")]
    private static partial Regex MadeUpName();
}
