using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Plumb.Cli.Shell;
using Plumb.Protocol;

namespace Plumb.Cli.Hosting;

/// <summary>The two forms of a line in a node's log.</summary>
internal static class NodeLog
{
    // The coordinator's id for news of the cluster.
    private const int ClusterEventId = 4;

    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Text(Severity severity, string message)
    {
        string level = severity.ToString().ToLowerInvariant();
        return $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fffZ} {level}: {Failure.OneLine(message)}";
    }

    /// <summary>As the coordinator writes news of the cluster, so that one parser reads both logs.</summary>
    public static string Json(Severity severity, string message)
    {
        ArrayBufferWriter<byte> line = new();
        using (Utf8JsonWriter json = new(line, Options))
        {
            json.WriteStartObject();
            json.WriteString("Timestamp", DateTimeOffset.UtcNow.ToString("O", CultureInfo.InvariantCulture));
            json.WriteNumber("EventId", ClusterEventId);
            json.WriteString("LogLevel", severity.ToString());
            json.WriteString("Category", "plumb");
            json.WriteString("Message", message);
            json.WriteStartObject("State");
            json.WriteString("Change", message);
            json.WriteString("{OriginalFormat}", "{Change}");
            json.WriteEndObject();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(line.WrittenSpan);
    }
}
