using System.Text;
using Plumb.Cli.Shell;
using Spectre.Console;

namespace Plumb.Cli.Progress;

/// <summary>Draws a bar for each stage, with the time spent and an estimate of the time left.</summary>
internal static class ProgressBars
{
    private const int MostBars = 10;

    /// <summary>Draws until <paramref name="nextFrame"/>, which waits a moment, returns null. It leaves the screen as it was.</summary>
    public static void Draw(Terminal terminal, Func<Stage?> nextFrame)
    {
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new Screen(terminal.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        try
        {
            console.Progress()
                .AutoClear(true)
                .AutoRefresh(false)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn(), new RemainingTimeColumn())
                .Start(context => Follow(context, nextFrame));
        }
        catch (IOException)
        {
            // The screen has gone; the job goes on without it.
        }
    }

    private static void Follow(ProgressContext context, Func<Stage?> nextFrame)
    {
        Queue<ProgressTask> bars = [];
        ProgressTask? current = null;
        while (nextFrame() is { } stage)
        {
            if (current?.Description != stage.Name)
            {
                current?.IsIndeterminate(false).Value(1).StopTask();
                bars.Enqueue(current = context.AddTask(stage.Name, maxValue: 1));
                if (bars.Count > MostBars)
                    context.RemoveTask(bars.Dequeue());
            }

            current.IsIndeterminate(stage.Fraction is null).Value(stage.Fraction ?? 0);
            context.Refresh();
        }
    }

    private sealed class Screen(TextWriter writer) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => true;

        public int Width => Console.WindowWidth > 0 ? Console.WindowWidth : 80;

        public int Height => Console.WindowHeight > 0 ? Console.WindowHeight : 24;

        public void SetEncoding(Encoding encoding)
        {
        }
    }
}
