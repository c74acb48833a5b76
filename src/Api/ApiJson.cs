using System.Text.Json;
using System.Text.Json.Serialization;

namespace Plumb.Api;

/// <summary>How the API's documents and the stored records are spelled.</summary>
internal static class ApiJson
{
    /// <summary>Passes over unknown members, so that an older client understands a newer coordinator.</summary>
    public static JsonSerializerOptions Lenient { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowReadingFromString
            | JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    /// <summary>For requests, where passing over a misspelled option would give a wrong answer in silence.</summary>
    public static JsonSerializerOptions Strict { get; } = new(Lenient)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
    };

    public static string Name<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
