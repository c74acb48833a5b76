using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Plumb.Cli.Tests;

/// <summary>The built command, or another program, as a real process. Disposing kills it.</summary>
internal sealed class PlumbProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();
    private readonly Thread[] _readers;

    /// <summary>
    /// Starts any program, such as a wrapper around <see cref="Executable"/>. It inherits no PLUMB_CLUSTER or
    /// PLUMB_TOKEN.
    /// </summary>
    public PlumbProcess(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string> variables = null,
        string folder = null)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        start.Environment.Remove("PLUMB_CLUSTER");
        start.Environment.Remove("PLUMB_TOKEN");
        foreach (var (name, value) in variables ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        _process = Process.Start(start);
        _process.StandardInput.Close();
        _readers = [Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _error)];
    }

    /// <summary>PLUMB_TEST_EXECUTABLE can name a published build, which starts faster.</summary>
    public static string Executable { get; } =
        Environment.GetEnvironmentVariable("PLUMB_TEST_EXECUTABLE")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "plumb.exe" : "plumb");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>Standard output so far.</summary>
    public string Output => Snapshot(_output);

    /// <summary>Standard error so far.</summary>
    public string Error => Snapshot(_error);

    public static PlumbProcess Start(params string[] arguments) => new(Executable, arguments);

    public static Outcome Run(params string[] arguments)
    {
        using var process = Start(arguments);
        return process.WaitForExit();
    }

    /// <summary>Waits until either stream has shown the text.</summary>
    public void WaitForText(string text)
    {
        Wait.Until(() => Shows(text) || HasExited, () => $"'{text}' in: {Error}");
        if (HasExited)
            WaitForExit();
        Assert.True(Shows(text), $"The process ended without showing '{text}': {Error}");
    }

    public Outcome WaitForExit()
    {
        Assert.True(_process.WaitForExit(Wait.Patience), $"The process is still running: {Error}");
        foreach (var reader in _readers)
            reader.Join(Wait.Patience);
        return new(_process.ExitCode, Output, Error);
    }

    /// <summary>Sends INT, TERM, STOP, CONT or KILL.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {Id.ToString(CultureInfo.InvariantCulture)}"]);
        kill.WaitForExit();
    }

    /// <summary>As kill -9, and waits until it is gone.</summary>
    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static string Snapshot(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    // Threads of their own, because tests that block can starve the pool.
    private static Thread Collect(StreamReader reader, StringBuilder text)
    {
        Thread thread = new(() =>
        {
            var buffer = new char[4096];
            for (int count; (count = reader.Read(buffer)) > 0;)
            {
                lock (text)
                    text.Append(buffer, 0, count);
            }
        })
        { IsBackground = true };
        thread.Start();
        return thread;
    }

    private bool Shows(string text) =>
        Error.Contains(text, StringComparison.Ordinal) || Output.Contains(text, StringComparison.Ordinal);
}
