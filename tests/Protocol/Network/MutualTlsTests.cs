using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace Plumb.Protocol.Tests;

public sealed class MutualTlsTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly TestAuthority _root = new();

    [Fact]
    public async Task Members_that_share_a_certificate_connect()
    {
        Certificates.Issue(_folder["ours"], [], 30);
        var ours = TlsIdentity.Load(_folder["ours"]);
        Assert.True(await Connects(ours.ServerOptions(), ours.ClientOptions()));
    }

    [Fact]
    public async Task Members_under_different_intermediates_connect_again_and_again()
    {
        var server = Member(new(new(_root)), _root);
        var client = Member(new(_root), _root);
        for (int connection = 0; connection < 3; connection++)
            Assert.True(await Connects(server.ServerOptions(), client.ClientOptions()));
    }

    [Fact]
    public async Task Every_root_in_the_file_is_trusted()
    {
        TestAuthority next = new();
        var server = Member(new(_root), _root, next);
        var client = Member(next, _root, next);
        Assert.True(await Connects(server.ServerOptions(), client.ClientOptions()));
    }

    [Fact]
    public async Task Each_end_refuses_another_authority_and_the_server_a_client_without_a_certificate()
    {
        TestAuthority other = new();
        var ours = Member(new(_root), _root);
        var trustingStranger = Member(new(other), other, _root);
        var anonymous = ours.ClientOptions();
        anonymous.ClientCertificateContext = null;
        Assert.False(await Connects(ours.ServerOptions(), trustingStranger.ClientOptions()));
        Assert.False(await Connects(trustingStranger.ServerOptions(), ours.ClientOptions()));
        Assert.False(await Connects(ours.ServerOptions(), anonymous));
    }

    [Fact]
    public void A_root_in_the_members_own_file_is_no_authority()
    {
        TestAuthority other = new();
        var folder = new TestAuthority(other).Issue(_folder["mixed"], _root);
        File.AppendAllText(Path.Combine(folder, "tls.crt"), other.Pem);
        Assert.Contains("not signed", Assert.Throws<InvalidInputException>(() => TlsIdentity.Load(folder)).Message);
    }

    public void Dispose() => _folder.Dispose();

    private static async Task<bool> Connects(
        SslServerAuthenticationOptions server,
        SslClientAuthenticationOptions client)
    {
        using TcpListener listener = new(IPAddress.Loopback, 0);
        listener.Start();
        using TcpClient outgoing = new();
        await outgoing.ConnectAsync((IPEndPoint)listener.LocalEndpoint);
        using var incoming = await listener.AcceptTcpClientAsync();
        bool[] heard = await Task.WhenAll(
            Hears(incoming, stream => stream.AuthenticateAsServerAsync(server)),
            Hears(outgoing, stream => stream.AuthenticateAsClientAsync(client)));
        return heard[0] || heard[1];
    }

    private static async Task<bool> Hears(TcpClient end, Func<SslStream, Task> authenticate)
    {
        await using SslStream stream = new(end.GetStream());
        try
        {
            await authenticate(stream);
            await stream.WriteAsync(new byte[1]);
            return await stream.ReadAsync(new byte[1]) == 1;
        }
        catch (Exception exception) when (exception is AuthenticationException or IOException)
        {
            return false;
        }
    }

    private TlsIdentity Member(TestAuthority issuer, params TestAuthority[] trusted) =>
        TlsIdentity.Load(issuer.Issue(_folder[Guid.NewGuid().ToString()], trusted));
}
