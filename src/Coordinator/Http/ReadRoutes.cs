using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Plumb.Coordinator.Http;

internal static class ReadRoutes
{
    /// <summary>Maps GET, and HEAD with it. The server leaves out the body of an answer to HEAD.</summary>
    public static IEndpointConventionBuilder MapRead(
        this IEndpointRouteBuilder routes, string pattern, RequestDelegate answer) =>
        routes.MapMethods(pattern, [HttpMethods.Get, HttpMethods.Head], answer);
}
