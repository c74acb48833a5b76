using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Plumb.Coordinator.Http;

/// <summary>The dashboard's files, the API's description and the liveness probe. They show no data, so they need no token.</summary>
internal static class StaticRoutes
{
    private static readonly Dictionary<string, string> AssetTypes = new()
    {
        [".js"] = "text/javascript; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapMethods("/healthz", [HttpMethods.Get, HttpMethods.Head], context => context.Response.SendAsync(new { status = "ok" })).AllowAnonymous();
        Serve(routes, "/", "index.html", "text/html; charset=utf-8");
        Serve(routes, "/openapi/v1.json", "openapi.json", "application/json");
        foreach (string resource in typeof(StaticRoutes).Assembly.GetManifestResourceNames())
        {
            if (AssetTypes.TryGetValue(Path.GetExtension(resource), out string? type))
                Serve(routes, $"/dashboard/{resource}", resource, type);
        }
    }

    private static void Serve(IEndpointRouteBuilder routes, string route, string resource, string type) => routes.MapGet(route, async context =>
    {
        await using Stream content = typeof(StaticRoutes).Assembly.GetManifestResourceStream(resource)!;
        (context.Response.ContentType, context.Response.ContentLength) = (type, content.Length);
        await content.CopyToAsync(context.Response.Body, context.RequestAborted);
    }).AllowAnonymous();
}
