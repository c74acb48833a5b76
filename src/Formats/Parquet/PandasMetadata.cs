using System.Text;
using System.Text.Json;

namespace Plumb.Formats;

/// <summary>What pandas says of its frame, as JSON among a Parquet file's metadata.</summary>
internal static class PandasMetadata
{
    public const string Key = "pandas";

    public static HashSet<string> IndexColumns(string metadata) =>
    [
        .. Elements(metadata, "index_columns")
            .Where(column => column.ValueKind == JsonValueKind.String)
            .Select(column => column.GetString()!),
    ];

    /// <summary>Tells the user of durations and periods, which Parquet itself knows only as integers.</summary>
    public static void NoteCounts(ParquetInput parquet, IEnumerable<ParquetField> fields, string option)
    {
        if (parquet.Metadata(Key) is not { } metadata || !MentionsTimeSpan(metadata))
            return;
        HashSet<string> counted = [.. fields.Where(field => field.Leaf.IsNumeric).Select(field => field.Name)];
        foreach (JsonElement column in parquet.Call(() => Elements(metadata, "columns")))
        {
            (string name, string type) = (TextOf(column, "field_name"), TextOf(column, "numpy_type"));
            if (!MentionsTimeSpan(type) || !counted.Contains(name))
                continue;

            // Shards whose units differ are told of apart.
            parquet.Context.Note(
                $"read {name.Quoted()}, of pandas' type {type.Quoted()}, as a count of that unit; "
                + $"{option} leaves it out",
                kind: type);
        }
    }

    private static bool MentionsTimeSpan(string text) =>
        text.Contains("timedelta64[", StringComparison.Ordinal) || text.Contains("period[", StringComparison.Ordinal);

    private static string TextOf(JsonElement column, string member) =>
        column.ValueKind == JsonValueKind.Object && column.TryGetProperty(member, out JsonElement value)
            ? value.ToString()
            : "";

    /// <summary>Reads no further than it must, since Python may write a NaN, which is no JSON, later on.</summary>
    private static List<JsonElement> Elements(string metadata, string member)
    {
        Utf8JsonReader json = new(Encoding.UTF8.GetBytes(metadata));
        while (json.Read())
        {
            if (json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 } && json.ValueTextEquals(member))
                return [.. JsonElement.ParseValue(ref json).EnumerateArray()];
        }

        return [];
    }
}
