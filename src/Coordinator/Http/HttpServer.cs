using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Settings;
using Plumb.Protocol;

namespace Plumb.Coordinator.Http;

/// <summary>
/// Kestrel, set up from the options alone: no settings file or environment variable can open another port.
/// </summary>
internal static class HttpServer
{
    private const int MaxConnections = 4096;
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(5);

    public static WebApplication Create(ServiceOptions options, ILoggerFactory logging, Telemetry telemetry)
    {
        IPAddress address = Resolve(options.Http);
        WebApplicationOptions host = new() { ContentRootPath = AppContext.BaseDirectory };
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(host);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, address, options));
        builder.Services
            .AddRoutingCore()
            .AddSingleton(logging)
            .AddSingleton<IHostLifetime, OwnersLifetime>()
            .Configure<HostOptions>(hosting => hosting.ShutdownTimeout = StopPatience);

        WebApplication server = builder.Build();
        RequestGuard guard = new(options.Token, options.HostNames());
        Gateway gateway = new(guard, telemetry, server.Lifetime.ApplicationStopping);
        server.UseRouting();
        server.Use(gateway.HandleAsync);
        return server;
    }

    /// <summary>Returns the URL, with the port that the system chose if 0 was asked for.</summary>
    public static async Task<Uri> StartAsync(WebApplication server, HostPort address)
    {
        try
        {
            await server.StartAsync();
            return new(server.Urls.Single());
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string cause = error.GetBaseException().Message;
            throw new ClusterException($"cannot listen on {address} (--http): {cause}", error);
        }
    }

    private static void Configure(KestrelServerOptions kestrel, IPAddress address, ServiceOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = options.Limits.BodyBytes;
        kestrel.Limits.MaxConcurrentConnections = MaxConnections;
        kestrel.Listen(address, options.Http.Port, listen =>
        {
            listen.Protocols = HttpProtocols.Http1;
            if (options.Network.Tls is { } tls)
                listen.UseHttps(Showing(tls));
        });
    }

    /// <summary>Given the bare certificate, Kestrel would build a chain of its own, with downloads.</summary>
    private static TlsHandshakeCallbackOptions Showing(TlsIdentity tls) => new()
    {
        OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = tls.Chain }),
    };

    private static IPAddress Resolve(HostPort address)
    {
        try
        {
            return address.Resolve();
        }
        catch (SocketException error)
        {
            throw new InvalidInputException($"--http {address}: {error.Message}", error);
        }
    }

    /// <summary>In place of the default, which would take over the process's signals.</summary>
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
