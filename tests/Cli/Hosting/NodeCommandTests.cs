using System.Text.Json;
using System.Text.RegularExpressions;

namespace Plumb.Cli.Tests.Hosting;

public class NodeCommandTests
{
    [Theory]
    [InlineData("--join 7401", "HOST:PORT")]
    [InlineData("--join 127.0.0.1:0", "--join")]
    [InlineData("--join 127.0.0.1:1 --listen 0.0.0.0:0", "--insecure")]
    [InlineData("--join 127.0.0.1:1 --memory lots", "8GiB")]
    [InlineData("--join 127.0.0.1:1 --log xml", "text or json")]
    [InlineData("--join 127.0.0.1:1 --threads 0", "--threads")]
    [InlineData("--join 127.0.0.1:1 --failure-timeout 0.1", "--failure-timeout")]
    [InlineData("--join 127.0.0.1:1 --advertise host:1", "--advertise")]
    [InlineData("--join 127.0.0.1:1 --tls no-such-folder", "plumb certs")]
    [InlineData("--join 127.0.0.1:1 --data-root no-such-folder", "not a folder")]
    [InlineData("--join 127.0.0.1:1 --operators no-such.dll", "no such file")]
    public void A_bad_option_is_refused_in_one_line_before_anything_is_sent(string options, string phrase) =>
        PlumbCommand.Run(["node", .. options.Split(' ')]).Failed(2, phrase);

    [Fact]
    public void A_nodes_log_is_text_unless_asked_and_its_JSON_has_the_coordinators_shape()
    {
        using ProcessCluster cluster = new(1, nodeArguments: ["--log", "json"]);
        Assert.Matches(@"^\S+Z information: joined ", JoinedLine(cluster.StartNode()));

        var line = JoinedLine(cluster.Nodes[0]);
        Assert.StartsWith($"joined {cluster.Listen} as", JsonElement.Parse(line).Text("Message"));
        Assert.Equal(Shape(JoinedLine(cluster.Coordinator)), Shape(line));

        static string JoinedLine(PlumbProcess process)
        {
            const string WholeLine = ".*joined.*(?=\n)";
            Wait.Until(() => Regex.IsMatch(process.Error, WholeLine), () => process.Error);
            return Regex.Match(process.Error, WholeLine).Value;
        }

        static string Shape(string line)
        {
            var json = JsonElement.Parse(line);
            var time = json.Text("Timestamp");
            return line.Replace(json.Text("Message"), "").Replace(time, Regex.Replace(time, @"\d", "0"));
        }
    }

    [Fact]
    public void A_bad_host_makes_no_certificates()
    {
        using ScratchFolder folder = new();
        PlumbCommand.Run("certs", folder["certs"], "--host", "head:7400").Failed(2, "without a port");
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }
}
