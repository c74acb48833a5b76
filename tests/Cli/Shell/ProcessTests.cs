using System.Text.RegularExpressions;

namespace Plumb.Cli.Tests.Shell;

/// <summary>What only a real process shows: signals, pipes, limits and the screen.</summary>
public sealed class ProcessTests : IDisposable
{
    /// <summary>Runs for minutes, in little memory.</summary>
    private const string LongJob =
        "factor 'operator:paper?rows=500&columns=2000000000&condition=1e6' --threads 1 -o A.factor";

    private readonly ScratchFolder _folder = new();

    public ProcessTests()
    {
        _folder.Write("A.csv", "1,2,2\n");
        _folder.Write("b.csv", "9\n");
    }

    [SkippableTheory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_cancels_the_job_and_leaves_the_output_as_it_was(string signal)
    {
        _folder.Write("A.factor", "as it was");

        // A test host that runs in the background passes SIGINT on as ignored.
        using var job = Start($"exec env --default-signal=INT \"$PLUMB\" {LongJob}");
        Wait.Until(() => job.HasExited || ProcessorSeconds(job) > 1.5, () => "the job to be under way");
        job.Signal(signal);

        job.WaitForExit().Failed(130, "cancelled");
        Assert.Equal("as it was", File.ReadAllText(_folder["A.factor"]));
        Assert.Equal(3, Directory.GetFiles(_folder.Root).Length);
    }

    [SkippableFact]
    public void A_terminal_shows_a_bar_with_the_time_left_and_gets_its_cursor_back()
    {
        Skip.IfNot(File.Exists("/usr/bin/script"), "There is no script(1) to give the command a terminal.");
        _folder.Write("job.sh", $"echo $$ > pid; exec \"$PLUMB\" {LongJob}");

        using var screen = Start("TERM=xterm exec script --quiet --return --command 'sh job.sh' /dev/null");
        const string BarWithTimes = @"Sketch.*\d+%.*\d\d:\d\d:\d\d.*\d\d:\d\d:\d\d";
        Wait.Until(() => Regex.IsMatch(screen.Output, BarWithTimes), () => $"a bar in: {screen.Output}");
        Run("kill $(cat pid)").Succeeded();

        var outcome = screen.WaitForExit();
        Assert.Equal(130, outcome.ExitCode);
        Assert.Matches(@"\e\[\?25h[^━]*plumb: cancelled\r\n$", outcome.Output);
    }

    [SkippableFact]
    public void A_closed_pipe_is_an_error_of_one_line() =>
        Run("set -o pipefail; \"$PLUMB\" generate vectors --length 1e6 | true").Failed(2, "standard output");

    [SkippableFact]
    public void A_full_disk_is_an_error_that_leaves_the_other_outputs_unwritten()
    {
        Run("\"$PLUMB\" lstsq A.csv b.csv --report report.json --residual r.csv > /dev/full")
            .Failed(2, "standard output", "No space");

        Assert.Equal(2, Directory.GetFiles(_folder.Root).Length);
    }

    [SkippableTheory]
    [InlineData("2>&-")]
    [InlineData("2>/dev/full")]
    public void A_summary_with_nowhere_to_go_does_not_fail_the_job(string redirection) =>
        Assert.Equal("1\n2\n2\n", Run($"\"$PLUMB\" lstsq A.csv b.csv {redirection}").Succeeded().Output);

    [SkippableFact]
    public void Running_out_of_memory_is_an_error_of_one_line()
    {
        const string Limit = "export DOTNET_GCHeapHardLimit=4000000; ulimit -v 20000000";

        Run($"{Limit}; \"$PLUMB\" generate vectors --length 1e10 -o b.npy").Failed(2, "out of memory");
        Run($"{Limit}; \"$PLUMB\" factor 'operator:paper?rows=2000&columns=20000&condition=10' -o A.factor")
            .Failed(2, "a short side of 2000", "has 64 MiB");
    }

    [SkippableFact]
    public void Results_follow_each_other_in_a_file_whatever_the_locale_and_may_come_from_a_pipe()
    {
        const string TwoJobs = "\"$PLUMB\" lstsq A.csv b.csv; echo 4.5 | \"$PLUMB\" lstsq A.csv -";

        Run($"export LC_ALL=de_DE.UTF-8; {{ {TwoJobs}; }} > both.csv").Succeeded();

        Assert.Equal("1\n2\n2\n0.5\n1\n1\n", File.ReadAllText(_folder["both.csv"]));
    }

    public void Dispose() => _folder.Dispose();

    private static double ProcessorSeconds(PlumbProcess job)
    {
        using var process = System.Diagnostics.Process.GetProcessById(job.Id);
        return process.TotalProcessorTime.TotalSeconds;
    }

    private PlumbProcess Start(string script)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The test needs Linux's shell and devices.");
        Dictionary<string, string> variables = new() { ["PLUMB"] = PlumbProcess.Executable };
        return new("bash", ["-c", script], variables, _folder.Root);
    }

    private Outcome Run(string script)
    {
        using var process = Start(script);
        return process.WaitForExit();
    }
}
