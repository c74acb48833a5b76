using Plumb.Cli.Shell;

namespace Plumb.Cli.Progress;

/// <summary>What a bar shows. A stage of unknown length has no fraction.</summary>
internal sealed record Stage(string Name, double? Fraction);

/// <summary>
/// Keeps the latest progress for a thread that draws it.
/// A job that ends quickly draws nothing, and never loads the drawing library.
/// </summary>
internal sealed class ProgressDisplay : IProgress<ProgressUpdate>, IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(100);

    private readonly ManualResetEventSlim _ended = new();
    private readonly Thread _painter;
    private volatile Stage _stage = new("Load", null);

    public ProgressDisplay(Terminal terminal)
    {
        _painter = new(() => Paint(terminal)) { IsBackground = true, Name = "plumb progress" };
        _painter.Start();
    }

    public void Report(ProgressUpdate value) => Show(NameOf(value), value.Fraction);

    /// <summary>A stage outside the method, such as waiting in a queue.</summary>
    public void Show(string name, double? fraction = null) => _stage = new(name, fraction);

    public void Writing() => Show("Write");

    /// <summary>Returns once the bars are off the screen. It may be called again.</summary>
    public void Dispose()
    {
        _ended.Set();
        _painter.Join();
    }

    private static string NameOf(ProgressUpdate update) => update.Phase switch
    {
        Phase.Qr => "QR",
        Phase.Refine => $"Refine {update.Step}",
        _ => update.Phase.ToString(),
    };

    private void Paint(Terminal terminal)
    {
        bool endedQuickly = _ended.Wait(Delay);
        if (!endedQuickly)
            ProgressBars.Draw(terminal, NextFrame);
    }

    private Stage? NextFrame() => _ended.Wait(Frame) ? null : _stage;
}
