using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Operators;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

public sealed class JobMemoryTests
{
    private const long MiB = 1 << 20;

    private static readonly JobSpec Factoring = new(JobCommand.Factor) { Options = new() { Threads = 2 } };

    /// <summary>S and S* are l×m each, and a ridge gives S* m rows more. A dense step 3 needs three m×m.</summary>
    [Theory]
    [InlineData(false, 0, null, 4)]
    [InlineData(true, 0, null, 8)]
    [InlineData(false, 1, null, 5)]
    [InlineData(false, 0, 50_000, 10)]
    [InlineData(false, 0, 10_000, 3)]
    public void A_coordinator_needs_so_many_square_matrices(bool isComplex, double ridge, int? l, int squares)
    {
        var shape = MatrixShape.Dense(10_000, 1_000_000, isComplex ? Field.Complex : Field.Real);
        var plan = Plan(Factoring with { Ridge = ridge, Options = new() { SketchSize = l, Threads = 2 } }, shape);

        var bytes = new JobMemory(plan, blockThreads: 0).Peak(hasFactor: false, holdsOutput: false);

        // Some tens of MB are buffers.
        Assert.InRange(bytes / 8e8, squares, squares + 0.05);
    }

    [Fact]
    public void Each_thread_adds_a_partial_result_and_half_a_packed_triangle()
    {
        var plan = Plan(Factoring, MatrixShape.Dense(10_000, 1_000_000, Field.Real));

        var bytes = new JobMemory(plan, blockThreads: 16).Gram(Route.FourSteps);

        Assert.InRange(bytes / 8e8, 3 + (16 * 1.5), 3 + (16 * 1.6));
    }

    [Theory]
    [InlineData(true, false, SketchKind.Sparse)]
    [InlineData(false, false, SketchKind.Sparse)]
    [InlineData(true, true, SketchKind.Gaussian)]
    [InlineData(false, true, SketchKind.Uniform)]
    public void The_large_rounds_are_those_that_a_job_runs(bool isDense, bool isLeverage, SketchKind sketch)
    {
        JobSpec spec = new(isLeverage ? JobCommand.Leverage : JobCommand.Factor)
        {
            Options = new() { Sketch = sketch, Refinements = 0 },
        };
        using Watched host = new(spec, m: 37, isDense);

        new Job(host.Plan).Run(host);

        var planned = JobMemory.LargeRounds(host.Plan, hasFactor: false)
            .Select(large => (large.Round.GetType(), large.Round.PartialLength, large.BroadcastLength));
        Assert.Equal(host.Rounds.Where(round => round.Kind != typeof(FingerprintRound)), planned);
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 1)]
    public void Step_3_finds_the_sketch_and_the_inverse_freed_and_nothing_outlives_factoring(bool isDense, int squares)
    {
        const int M = 600;
        using Watched host = new(Factoring, M, isDense);
        WideMatrix a = new(host.Plan, host, null, new());
        List<long> live = [];
        host.AfterRound = _ => live.Add(a.Temporaries.LiveBytes);

        new Factorizer(a, Strategy.Direct(host.Plan), default).Run();

        Assert.Equal([8L * M * ((2 * M) + 16), 8L * squares * M * M], live);
        Assert.Equal(0, a.Temporaries.LiveBytes);
    }

    [Theory]
    [InlineData(33, 0, "but this process has 33 MiB")]
    [InlineData(100, 70, "but this process has 100 MiB, of which 70 MiB are in use")]
    public void A_job_that_cannot_fit_is_refused_before_any_round(int limit, int held, string sizes)
    {
        using Watched host = new(Factoring, m: 1100, isDense: false);
        Job job = new(host.Plan) { Room = Room(limit, held) };

        var refusal = Assert.Throws<InvalidInputException>(() => job.Run(host));

        Assert.Matches($@"^a short side of 1100 needs about \d+ MiB of memory, {sizes}$", refusal.Message);
        Assert.Empty(host.Rounds);
    }

    [Fact]
    public void What_lies_outside_the_heap_does_not_count_against_a_heap_limit() =>
        Assert.True(new MemoryRoom(() => 64 * MiB, () => 1024 * MiB, () => 500 * MiB).Fits(60 * MiB));

    [Fact]
    public void A_doubled_sketch_that_cannot_fit_is_refused_and_multiprecision_is_not_tried()
    {
        using Watched host = new(Factoring, m: 1100, isDense: false);

        // The worst of luck: the sketch loses every row.
        host.AfterRound = total => total.Slice(0, host.Rounds.Count == 1 ? total.Length : 0).Clear();
        Job job = new(host.Plan) { Room = Room(limit: 60, held: 0) };

        var refusal = Assert.Throws<NotConvergedException>(() => job.Run(host));

        // S and S* are 4448×1100 each, which is 74 MiB, and 16 MiB are allowed for answers on their way.
        Assert.EndsWith("one of size 4448 needs about 90 MiB of memory, but this process has 60 MiB", refusal.Message);
        Assert.Equal([typeof(SketchRound), typeof(ProductRound)], host.Rounds.Select(round => round.Kind));
    }

    [Fact]
    public void A_thread_keeps_no_large_panels_after_a_round()
    {
        var panels = PackingBuffers.Panels<byte>(ScratchBuffer.KeptBytes + 1).Owner;

        PassBuffers.Rent(CancellationToken.None).Return(ScratchBuffer.KeptBytes);

        Assert.NotSame(panels, PackingBuffers.Panels<byte>(1).Owner);
    }

    private static MemoryRoom Room(int limit, int held) => new(() => limit * MiB, () => limit * MiB, () => held * MiB);

    private static JobPlan Plan(JobSpec spec, MatrixShape shape) =>
        new(spec, shape, new Dictionary<Role, MatrixShape>());

    /// <summary>The paper's matrix on threads, with a record of its rounds. A job takes it for nodes.</summary>
    private sealed class Watched : IJobHost, IColumnBlocks
    {
        private readonly ThreadHost _host;

        public Watched(JobSpec spec, int m, bool isDense)
        {
            var matrix = PaperMatrix.Generate(m, 5 * m, condition: 100, isDense, seed: 1);
            Plan = JobMemoryTests.Plan(spec, matrix.Shape);
            _host = new(Plan, matrix, new Dictionary<Role, IMatrixSource>());
        }

        public JobPlan Plan { get; }

        public List<(Type Kind, long PartialLength, long BroadcastLength)> Rounds { get; } = [];

        public Action<LongArray<double>> AfterRound { get; set; }

        public IColumnBlocks Blocks => this;

        public DenseView? LongOutput => _host.LongOutput;

        public void Run(Round round, LongArray<double> total, Action<double> progress, CancellationToken cancellation)
        {
            Rounds.Add((round.GetType(), round.PartialLength, round.Broadcast?.Values.Length ?? 0));
            _host.Blocks.Run(round, total, progress, cancellation);
            AfterRound?.Invoke(total);
        }

        public DenseView ReadShort(OperandPlan operand) => _host.ReadShort(operand);

        public void Dispose() => _host.Dispose();
    }
}
