using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Plumb.Coordinator.Http;

/// <summary>
/// The dashboard's files, the API's description and the liveness probe. They show no data, so they need no token.
/// </summary>
internal static class StaticRoutes
{
    private static readonly Assembly Resources = typeof(StaticRoutes).Assembly;

    private static readonly Dictionary<string, string> AssetTypes = new()
    {
        [".js"] = "text/javascript; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapRead("/healthz", SendHealthAsync).AllowAnonymous();
        Serve(routes, "/", "index.html", "text/html; charset=utf-8");
        Serve(routes, "/openapi/v1.json", "openapi.json", "application/json");
        foreach (string resource in Resources.GetManifestResourceNames())
        {
            if (AssetTypes.TryGetValue(Path.GetExtension(resource), out string? type))
                Serve(routes, $"/dashboard/{resource}", resource, type);
        }
    }

    private static void Serve(IEndpointRouteBuilder routes, string route, string resource, string type) =>
        routes.MapRead(route, context => SendResourceAsync(context, resource, type)).AllowAnonymous();

    private static Task SendHealthAsync(HttpContext context) => context.Response.SendAsync(new { status = "ok" });

    private static async Task SendResourceAsync(HttpContext context, string resource, string type)
    {
        await using Stream content = Resources.GetManifestResourceStream(resource)!;
        context.Response.ContentType = type;
        context.Response.ContentLength = content.Length;
        await content.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
