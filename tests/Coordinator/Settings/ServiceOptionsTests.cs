using Plumb.Coordinator.Settings;
using Plumb.Protocol;

namespace Plumb.Coordinator.Tests;

public sealed class ServiceOptionsTests
{
    [Theory]
    [InlineData("127.0.0.1:1", false, false, false, null)]
    [InlineData("[::1]:1", false, false, false, null)]
    [InlineData("0.0.0.0:1", false, false, false, "needs a token (PLUMB_TOKEN) and TLS")]
    [InlineData("[::]:1", true, false, false, "needs TLS")]
    [InlineData("head.example:1", false, true, false, "needs a token (PLUMB_TOKEN), or")]
    [InlineData("0.0.0.0:1", true, true, false, null)]
    [InlineData("0.0.0.0:1", false, false, true, null)]
    public void Any_address_but_loopback_needs_a_token_and_tls_or_a_waiver(
        string http, bool token, bool tls, bool insecure, string? message)
    {
        NetworkOptions network = new(HostPort.FreeLoopback) { Tls = tls ? new(null, null) : null, Insecure = insecure };
        ServiceOptions options = new(HostPort.Parse(http), network) { Token = token ? "secret" : null };
        var error = Record.Exception(options.RequireSafe);
        if (message is null)
            Assert.Null(error);
        else
            Assert.Contains(message, Assert.IsType<InvalidInputException>(error).Message);
    }

    [Fact]
    public void An_insecure_coordinator_still_checks_the_host()
    {
        NetworkOptions network = new(HostPort.FreeLoopback) { Advertise = "head", Insecure = true };
        ServiceOptions options = new(HostPort.Parse("0.0.0.0:1"), network);
        Assert.Contains("head", options.HostNames());
        Assert.DoesNotContain("*", options.HostNames());
    }
}
