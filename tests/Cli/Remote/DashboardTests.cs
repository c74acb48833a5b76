using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Plumb.Cli.Tests;

public sealed class DashboardTests
{
    private const string Token = "correct-horse";
    private const string Markup = "<img src=x onerror=document.title=1>.csv";

    [SkippableFact]
    public async Task In_chromium_it_asks_for_the_token_shows_live_work_and_keeps_names_as_text()
    {
        var chromium = Environment.GetEnvironmentVariable("PLUMB_TEST_CHROMIUM")
            ?? Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
                .Select(folder => Path.Combine(folder, "chromium"))
                .FirstOrDefault(File.Exists);
        Skip.If(chromium is null, "There is no chromium on the PATH; set PLUMB_TEST_CHROMIUM.");
        using ScratchFolder folder = new();
        string url = $"http://127.0.0.1:{FreePort.Take()}", listen = $"127.0.0.1:{FreePort.Take()}";
        string[] addresses = ["--http", new Uri(url).Authority, "--listen", listen];
        using PlumbProcess coordinator = new(
            PlumbProcess.Executable,
            ["coordinator", .. addresses, "--state-dir", folder["state"], "--worker-wait", "180"],
            new Dictionary<string, string> { ["PLUMB_TOKEN"] = Token });
        using var node = PlumbProcess.Start(
            "node", "--join", listen, "--state-dir", folder["node"], "--memory", "1GiB", "--threads", "1");
        await using var browser = await LaunchAsync(chromium, folder["profile"]);
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = (int)Wait.Patience.TotalMilliseconds;
        ConcurrentQueue<string> requests = [], errors = [];
        page.Request += (_, request) => requests.Enqueue(request.Request.Url);
        page.PageError += (_, error) => errors.Enqueue(error.Message);
        page.Dialog += (_, dialog) => _ = dialog.Dialog.Accept();
        Task Shows(string selector, string text) => page.WaitForFunctionAsync(
            "(selector, text) => document.querySelector(selector)?.innerText.includes(text)", selector, text);

        coordinator.WaitForText("listening");
        await page.GoToAsync(url);
        await page.WaitForSelectorAsync("#token", new() { Visible = true });
        await page.TypeAsync("#token", "wrong\n");
        await Shows("#login-error", "not the token");
        await page.TypeAsync("#token", $"{Token}\n");
        await Shows("#nodes", "of 1 GiB");

        using Api api = new(url, Token);
        api.Put("/v1/matrices/sums", Sums.Matrix).Expect(201);
        var solved = api.Await(api.Submit(
            """{"command": "project", "refine": 2}""",
            ("matrix", Markup, Sums.Matrix),
            ("vectors", "b.csv", Sums.VectorCsv)));
        await Shows("#matrices", "2 × 4");
        await Shows($"[data-job='{solved.Text("id")}']", "done");
        await page.ClickAsync($"[data-job='{solved.Text("id")}'] button");
        await Shows("#details", Markup);
        Assert.Empty(await page.QuerySelectorAllAsync("main img"));
        Assert.NotEmpty(await page.QuerySelectorAllAsync("#matrices .bar > div"));
        Assert.NotEmpty(await page.QuerySelectorAllAsync("#convergence circle"));
        var circles = await page.QuerySelectorAllAsync("#convergence circle");
        Assert.Equal(solved.GetProperty("corrections").GetArrayLength(), circles.Length);

        var endless = api.Submit(Sums.EndlessJob);
        await Shows("#jobs .phase", "sketch");
        await Shows("#legend", "sketch");
        Assert.NotEmpty(await page.QuerySelectorAllAsync("#timeline .span"));
        await page.ClickAsync("[data-cancel]");
        await Shows("#jobs", "cancelled");
        api.Await(endless, "cancelled");

        coordinator.Kill();
        await Shows("#connection", "does not answer");
        Assert.Empty(errors);
        Assert.All(requests, request => Assert.StartsWith($"{url}/", request));
    }

    private static Task<IBrowser> LaunchAsync(string executable, string profile) => Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = executable,
        UserDataDir = profile,
        Timeout = (int)Wait.Patience.TotalMilliseconds,
        DefaultViewport = new() { Width = 1300, Height = 1000 },

        // Chromium cannot use its sandbox as root.
        Args =
        [
            "--disable-gpu", "--disable-quic", "--disable-component-update", "--no-proxy-server",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ],
    });
}
