using System.Text;
using Plumb.Cli.Shell;
using Spectre.Console;

namespace Plumb.Cli.Progress;

/// <summary>Draws a bar for each stage, with the time spent and an estimate of the time left.</summary>
internal static class ProgressBars
{
    /// <summary>Each step of refinement adds a bar, and the oldest make way before the screen is full.</summary>
    private const int MostBars = 10;

    /// <summary>
    /// Draws until <paramref name="nextFrame"/>, which waits a moment, returns null. It leaves the screen as it was.
    /// </summary>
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
                .Columns(
                    new TaskDescriptionColumn(),
                    new ProgressBarColumn(),
                    new PercentageColumn(),
                    new ElapsedTimeColumn(),
                    new RemainingTimeColumn())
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
                current = context.AddTask(stage.Name, maxValue: 1);
                bars.Enqueue(current);
                if (bars.Count > MostBars)
                    context.RemoveTask(bars.Dequeue());
            }

            current.IsIndeterminate(stage.Fraction is null).Value(stage.Fraction ?? 0);
            context.Refresh();
        }
    }

    private sealed class Screen(TextWriter writer) : IAnsiConsoleOutput
    {
        // The classic terminal, for one that does not tell its size.
        private const int UsualWidth = 80;
        private const int UsualHeight = 24;

        public TextWriter Writer => writer;

        public bool IsTerminal => true;

        public int Width => Console.WindowWidth > 0 ? Console.WindowWidth : UsualWidth;

        public int Height => Console.WindowHeight > 0 ? Console.WindowHeight : UsualHeight;

        public void SetEncoding(Encoding encoding)
        {
        }
    }
}
