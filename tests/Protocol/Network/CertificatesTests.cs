using Akka.Actor;
using Akka.Cluster;

namespace Plumb.Protocol.Tests;

public class CertificatesTests
{
    [Fact]
    public void A_renewal_keeps_the_authority_and_a_stranger_is_not_trusted()
    {
        using ScratchFolder folder = new();
        var first = Issue(folder["ours"], "head.example.org", "10.0.0.5");
        var renewed = Issue(folder["ours"]);
        Assert.NotEqual(first.Certificate.Thumbprint, renewed.Certificate.Thumbprint);
        Assert.True(first.Trusts(renewed.Certificate));
        Assert.False(first.Trusts(Issue(folder["theirs"]).Certificate));
        Assert.False(first.Trusts(null));
        Assert.All(
            ["head.example.org", "10.0.0.5", "localhost"],
            host => Assert.True(first.Certificate.MatchesHostname(host)));
        if (!OperatingSystem.IsWindows())
        {
            var modes = File.GetUnixFileMode(folder["ours/ca.key"]) | File.GetUnixFileMode(folder["ours/tls.key"]);
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, modes);
        }
    }

    [Theory]
    [InlineData(Certificates.DefaultDays, 825)]
    [InlineData(824, 825)]
    [InlineData(1, 2)]
    public void A_life_with_its_backdated_day_and_last_second_is_within_Apples_limit(int days, int wholeLife)
    {
        using ScratchFolder folder = new();
        Certificates.Issue(folder["ours"], [], days);
        var certificate = TlsIdentity.Load(folder["ours"]).Certificate;
        var life = certificate.NotAfter.ToUniversalTime() - certificate.NotBefore.ToUniversalTime();
        Assert.Equal(TimeSpan.FromDays(wholeLife), life + TimeSpan.FromSeconds(1));
    }

    [Fact]
    public void A_folder_that_is_incomplete_or_mixed_is_refused_and_left_alone()
    {
        using ScratchFolder folder = new();
        Assert.Contains("plumb certs", RefusalToLoad(folder["none"]));
        Issue(folder["ours"]);
        Issue(folder["theirs"]);
        File.Copy(folder["theirs/ca.crt"], folder["ours/ca.crt"], overwrite: true);
        var before = File.ReadAllText(folder["ours/tls.key"]);
        Assert.Contains("not signed", RefusalToLoad(folder["ours"]));
        Assert.Throws<InvalidInputException>(() => Issue(folder["ours"]));
        Assert.Equal(before, File.ReadAllText(folder["ours/tls.key"]));
    }

    [Fact]
    public async Task A_member_outlives_a_failed_handshake()
    {
        using ScratchFolder folder = new();
        NetworkOptions loopback = new(HostPort.FreeLoopback);
        var member = ClusterSystem.Start(ClusterSystem.CoordinatorRole, loopback with { Tls = Issue(folder["ours"]) });
        var stranger = ClusterSystem.Start(ClusterSystem.NodeRole, loopback with { Tls = Issue(folder["theirs"]) });
        Cluster.Get(member).JoinSeedNodes([Cluster.Get(stranger).SelfAddress]);
        var shutdown = CoordinatedShutdown.Get(member);
        var hasTried = SpinWait.SpinUntil(() => shutdown.ShutdownReason is not null, TimeSpan.FromMinutes(2));
        Assert.True(hasTried, "Akka no longer tries to shut down, so the veto can go.");

        // This gives the run that the handshake started.
        await Assert.ThrowsAnyAsync<Exception>(() => shutdown.Run(shutdown.ShutdownReason));
        Assert.False(member.WhenTerminated.IsCompleted || Cluster.Get(member).IsTerminated);
        await Task.WhenAll(member.Terminate(), stranger.Terminate());
    }

    private static string RefusalToLoad(string folder) =>
        Assert.Throws<InvalidInputException>(() => TlsIdentity.Load(folder)).Message;

    private static TlsIdentity Issue(string folder, params string[] hosts)
    {
        Certificates.Issue(folder, hosts, 30);
        return TlsIdentity.Load(folder);
    }
}
