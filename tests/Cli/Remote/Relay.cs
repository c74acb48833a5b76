using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Plumb.Cli.Tests;

/// <summary>
/// Stands on loopback between a client and a test's coordinator, and spoils one answer. It does not tell the
/// coordinator of a client that leaves, as if that news came too late.
/// </summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _ended = new();
    private readonly TaskCompletionSource _spoiled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly int _port;
    private readonly string _mark;
    private readonly bool _hangsUp;

    /// <param name="url">The coordinator's.</param>
    /// <param name="mark">The first answer with this text is not passed on.</param>
    /// <param name="hangsUp">Whether that answer breaks off after its first line, or never comes.</param>
    public Relay(string url, string mark, bool hangsUp)
    {
        _port = new Uri(url).Port;
        _mark = mark;
        _hangsUp = hangsUp;
        _listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public string Url => $"http://{_listener.LocalEndpoint}";

    public Task Spoiled => _spoiled.Task.WaitAsync(Wait.Patience);

    public void Dispose()
    {
        _ended.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(_ended.Token));
    }

    private async Task ServeAsync(TcpClient client)
    {
        using TcpClient server = new();
        using var near = client.GetStream();
        await server.ConnectAsync(IPAddress.Loopback, _port, _ended.Token);
        var far = server.GetStream();
        _ = near.CopyToAsync(far, _ended.Token);
        var buffer = new byte[1 << 16];
        while (await far.ReadAsync(buffer, _ended.Token) is > 0 and var count)
        {
            var text = Encoding.Latin1.GetString(buffer, 0, count);
            if (text.Contains(_mark, StringComparison.Ordinal) && _spoiled.TrySetResult())
            {
                if (!_hangsUp)
                    await Task.Delay(Timeout.Infinite, _ended.Token);

                // With no byte at all, HttpClient would ask again by itself.
                await near.WriteAsync(buffer.AsMemory(0, text.IndexOf('\n') + 1), _ended.Token);
                return;
            }

            await near.WriteAsync(buffer.AsMemory(0, count), _ended.Token);
        }
    }
}
