using System.Net;
using System.Net.Sockets;

namespace Plumb.Protocol.Tests;

public class AddressTests
{
    [Theory]
    [InlineData("LocalHost:7401", "127.0.0.1:7401", true)]
    [InlineData("[::1]:0", "[::1]:0", true)]
    [InlineData("0.0.0.0:1", "0.0.0.0:1", false)]
    [InlineData("Head.example.org:7401", "head.example.org:7401", false)]
    public void An_address_is_read(string text, string expected, bool isLoopback) =>
        Assert.Equal((expected, isLoopback), (HostPort.Parse(text).ToString(), HostPort.Parse(text).IsLoopback));

    [Theory]
    [InlineData("7401")]
    [InlineData("host:")]
    [InlineData("host:70000")]
    [InlineData("http://host:7400")]
    [InlineData("a\"b:1")]
    public void Anything_else_is_refused(string text) =>
        Assert.Throws<InvalidInputException>(() => HostPort.Parse(text));

    [Fact]
    public void An_open_address_needs_TLS_or_consent()
    {
        NetworkOptions open = new(new("0.0.0.0", 0));
        Assert.Contains("--tls", Assert.Throws<InvalidInputException>(() => open.RequireSafe(open.Listen)).Message);
        (open with { Insecure = true }).RequireSafe(open.Listen);
    }

    [Fact]
    public void A_port_in_use_is_named()
    {
        using TcpListener other = new(IPAddress.Loopback, 0);
        other.Start();
        HostPort taken = new("127.0.0.1", ((IPEndPoint)other.LocalEndpoint).Port);
        var failure = Assert.Throws<ClusterException>(() => ClusterSystem.Start(ClusterSystem.NodeRole, new(taken)));
        Assert.Contains($"cannot listen on {taken}", failure.Message);
    }

    [Theory]
    [InlineData("8GiB", 8L << 30)]
    [InlineData("1.5g", 3L << 29)]
    [InlineData("500 MB", 500_000_000)]
    [InlineData("64Mi", 64 << 20)]
    [InlineData("4096", 4096)]
    public void A_size_is_read(string text, long bytes) => Assert.Equal(bytes, ByteSize.Parse(text));

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-1G")]
    [InlineData("8GG")]
    [InlineData("8iB")]
    [InlineData("lots")]
    public void A_bad_size_is_refused(string text) => Assert.Throws<InvalidInputException>(() => ByteSize.Parse(text));
}
