using System.Text.Encodings.Web;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Service;

/// <summary>Runs the coordinator as a process's main job, with its log on standard error.</summary>
internal static class ServiceHost
{
    public static async Task RunAsync(ServiceOptions options, bool logAsJson, CancellationToken stop)
    {
        using ILoggerFactory logging = LoggerFactory.Create(builder => Configure(builder, logAsJson));
        await using CoordinatorService service = await StartAsync(options, logging);
        ILogger log = logging.CreateLogger("plumb");
        foreach (string warning in options.Warnings())
            log.ClusterEvent(LogLevel.Warning, warning);
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task<CoordinatorService> StartAsync(ServiceOptions options, ILoggerFactory logging)
    {
        try
        {
            return await CoordinatorService.StartAsync(options, logging);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            string cause = StateFaults.IsDiskFull(error) ? "its disk is full" : error.Message;
            throw new ClusterException($"the state directory {options.StateDirectory} cannot be used: {cause}", error);
        }
    }

    private static void Configure(ILoggingBuilder log, bool asJson)
    {
        log.AddFilter("Microsoft", LogLevel.Warning);

        // The host would log a failed start, with its trace, beside the one line that the command prints.
        log.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        log.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (asJson)
            log.AddJsonConsole(ConfigureJson);
        else
            log.AddSimpleConsole(ConfigureText);
    }

    private static void ConfigureJson(JsonConsoleFormatterOptions json)
    {
        json.TimestampFormat = "O";
        json.UseUtcTimestamp = true;
        json.JsonWriterOptions = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    }

    private static void ConfigureText(SimpleConsoleFormatterOptions text)
    {
        text.TimestampFormat = "HH:mm:ss ";
        text.SingleLine = true;
    }
}
