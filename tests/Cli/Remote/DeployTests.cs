using System.Text.RegularExpressions;

namespace Plumb.Cli.Tests;

public sealed partial class DeployTests
{
    private static readonly string Deploy = Path.Combine(TestData.RepositoryRoot, "deploy");

    /// <summary>
    /// The certificates are read after the options and before any port is opened, so their absence is where a good
    /// command stops.
    /// </summary>
    [Theory]
    [InlineData("compose.yaml", 2)]
    [InlineData("kubernetes/coordinator.yaml", 1)]
    [InlineData("kubernetes/nodes.yaml", 1)]
    [InlineData("systemd/plumb-coordinator.service", 1)]
    [InlineData("systemd/plumb-node.service", 1)]
    public void The_commands_in_a_deployment_file_are_understood(string file, int count)
    {
        using ScratchFolder folder = new();
        var commands = Commands().Matches(File.ReadAllText(Path.Combine(Deploy, file)));
        Assert.Equal(count, commands.Count);
        foreach (Match command in commands)
        {
            var line = Variables().Replace(command.Groups[1].Value, "127.0.0.1");
            var words = line.Split([' ', ',', '"'], StringSplitOptions.RemoveEmptyEntries);
            words[Array.IndexOf(words, "--tls") + 1] = folder["no-certificates"];
            if (Array.IndexOf(words, "--join") is > 0 and var join)
                words[join + 1] = $"127.0.0.1:{FreePort.Take()}";
            PlumbCommand.Run(words).Failed(2, "no-certificates", "plumb certs");
        }
    }

    [GeneratedRegex(@"(?:(?:command|args): \[|ExecStart=\S+ )(.*?)(?:\]| \$PLUMB_OPTIONS)$", RegexOptions.Multiline)]
    private static partial Regex Commands();

    [GeneratedRegex(@"\$[({]\w+[)}]")]
    private static partial Regex Variables();
}
