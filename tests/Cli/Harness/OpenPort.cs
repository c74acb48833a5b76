using System.Net;
using System.Net.Sockets;

namespace Plumb.Cli.Tests;

/// <summary>
/// A firewall with one hole. A member listens on 127.0.0.1 and advertises <see cref="Host"/>, where only this port
/// leads to it.
/// </summary>
internal sealed class OpenPort : IDisposable
{
    public const string Host = "127.0.0.2";

    private readonly TcpListener _listener;
    private readonly CancellationTokenSource _stop = new();

    public OpenPort(int port)
    {
        _listener = new(IPAddress.Parse(Host), port);
        _listener.Start();
        _ = AcceptAsync(port, _stop.Token);
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _listener.Dispose();
    }

    private static async Task ForwardAsync(TcpClient outside, int port, CancellationToken stop)
    {
        using (outside)
        {
            using TcpClient inside = new() { NoDelay = true };
            outside.NoDelay = true;
            await inside.ConnectAsync(IPAddress.Loopback, port, stop);
            await Task.WhenAny(
                outside.GetStream().CopyToAsync(inside.GetStream(), stop),
                inside.GetStream().CopyToAsync(outside.GetStream(), stop));
        }
    }

    private async Task AcceptAsync(int port, CancellationToken stop)
    {
        while (true)
            _ = ForwardAsync(await _listener.AcceptTcpClientAsync(stop), port, stop);
    }
}
