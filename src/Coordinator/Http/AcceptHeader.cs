using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Plumb.Coordinator.Http;

/// <summary>Reads Accept as RFC 9110 does: a type has the quality of the most specific range that holds it.</summary>
internal static class AcceptHeader
{
    /// <summary>
    /// The offered type of the highest quality, or null if none is acceptable. Among equals it is one that is named
    /// outright, then the first in the header, then the first offered.
    /// </summary>
    public static string? Best(HttpRequest request, params string[] offered)
    {
        IList<MediaTypeHeaderValue> ranges = request.GetTypedHeaders().Accept;
        if (ranges.Count == 0)
            return offered[0];

        IEnumerable<string> bestFirst =
            from type in offered
            let range = DecidingRange(ranges, type)
            where range is not null && Quality(range) > 0
            orderby Quality(range) descending, range.MatchesAllSubTypes, ranges.IndexOf(range)
            select type;
        return bestFirst.FirstOrDefault();
    }

    /// <summary>Whether the type has q=0, as against not being mentioned.</summary>
    public static bool Refuses(HttpRequest request, string type) =>
        DecidingRange(request.GetTypedHeaders().Accept, type) is { Quality: 0 };

    /// <summary>A range's parameters, such as a charset, rule out no type.</summary>
    private static MediaTypeHeaderValue? DecidingRange(IList<MediaTypeHeaderValue> ranges, string type) => ranges
        .Where(range => new MediaTypeHeaderValue(type).IsSubsetOf(new(range.MediaType)))
        .OrderBy(range => range.MatchesAllTypes)
        .ThenBy(range => range.MatchesAllSubTypes)
        .ThenByDescending(Quality)
        .FirstOrDefault();

    private static double Quality(MediaTypeHeaderValue range) => range.Quality ?? 1;
}
