namespace Plumb.Client.Http;

/// <summary>The coordinator's routes, relative to its address.</summary>
internal static class Routes
{
    public const string Health = "healthz";
    public const string Cluster = "v1/cluster";
    public const string Matrices = "v1/matrices";
    public const string Jobs = "v1/jobs";

    public static string Matrix(string name) => Member("matrices", name);

    public static string Job(string id) => Member("jobs", id);

    private static string Member(string collection, string key)
    {
        // In a URL, nothing or dots alone would name the collection or its parent.
        if (key.Trim('.').Length == 0)
            throw new InvalidInputException($"'{key}' names none of the cluster's {collection}");
        return $"v1/{collection}/{Uri.EscapeDataString(key)}";
    }
}
