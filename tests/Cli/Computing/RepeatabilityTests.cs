namespace Plumb.Cli.Tests.Computing;

[Collection(nameof(EveryBackend))]
public sealed class RepeatabilityTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly BackendFixture _backends;
    private readonly string[] _job;

    public RepeatabilityTests(BackendFixture backends)
    {
        _backends = backends;
        string[] size = ["--rows", "50", "--columns", "60000"];
        PlumbCommand.Run(["generate", "paper", .. size, "--condition", "1e8", "-o", _folder["A.npz"]]).Succeeded();
        PlumbCommand.Run("generate", "vectors", "--length", "60000", "-o", _folder["b.npy"]).Succeeded();
        _job = ["project", _folder["A.npz"], _folder["b.npy"]];
    }

    /// <summary>Without refinement every rounding shows, so equal bits mean equal sums in an equal order.</summary>
    [Theory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void The_same_command_twice_gives_the_same_bits(Backend backend)
    {
        string[] plain = [.. _job, "--refine", "0"];
        var first = _backends.Run(backend, plain).Succeeded().Output;

        Assert.Equal(first, _backends.Run(backend, plain).Succeeded().Output);
        Assert.NotEqual(first, _backends.Run(backend, [.. plain, "--seed", "2"]).Succeeded().Output);
    }

    [Fact]
    public void Another_process_with_another_number_of_threads_gives_the_same_bits() =>
        Assert.Equal(
            PlumbCommand.Run([.. _job, "--refine", "0", "--threads", "1"]).Succeeded().Output,
            PlumbProcess.Run([.. _job, "--refine", "0", "--threads", "3"]).Succeeded().Output);

    [Fact]
    public void Another_number_of_workers_gives_the_same_answer_to_rounding()
    {
        var onThreads = PlumbCommand.Run(_job).Succeeded().Numbers;

        foreach (var where in new string[][] { ["--workers", "1"], ["--workers", "4"], ["--cluster", _backends.Url] })
        {
            var numbers = PlumbCommand.Run([.. _job, .. where]).Succeeded().Numbers;
            Assert.InRange(SmallProblem.RelativeError(onThreads, numbers), 0, 2 * SmallProblem.Epsilon);
        }
    }

    public void Dispose() => _folder.Dispose();
}
