namespace Plumb.Client.Http;

/// <summary>
/// What a caller calls the things that the client's messages advise changing, so that the advice can be followed where
/// it is read: a property in a program, a flag or a variable on a command line.
/// </summary>
/// <param name="Address">The coordinator's address.</param>
/// <param name="Token">The bearer token.</param>
/// <param name="Authority">The path of the authority's certificate.</param>
/// <param name="HttpPort">The port of the coordinator's API, as against the one for its nodes.</param>
/// <param name="StateDirectory">What a coordinator needs in order to keep its jobs over a restart.</param>
/// <param name="Resume">From a job's id, what can be done about that job once the coordinator is back.</param>
internal sealed record ClientNames(
    string Address,
    string Token,
    string Authority,
    string HttpPort,
    string StateDirectory,
    Func<string, string> Resume)
{
    public static ClientNames Library { get; } = new(
        Address: "the address",
        Token: "ClusterClientOptions.Token",
        Authority: "ClusterClientOptions.AuthorityPath",
        HttpPort: "HTTP port",
        StateDirectory: "a state directory",
        Resume: id => $"ClusterClient.GetJobAsync finds job {id}");
}
