using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The bytes that a job adds to the process that factors, from sizes alone. Each stage lists what is alive in it at
/// full rank; docs/memory.md has the table. The inputs are not counted, as the process holds them already.
/// </summary>
/// <param name="plan">The job.</param>
/// <param name="blockThreads">The threads that run its rounds in this process; 0 if nodes do.</param>
internal sealed class JobMemory(JobPlan plan, int blockThreads)
{
    /// <summary>Of each short vector, in its limbs: h, the defect, the corrections and the results.</summary>
    private const int VectorCopies = 9;

    /// <summary>A checkpoint has h and its change in two limbs, a defect, and an operand and a result.</summary>
    private const int CheckpointCopies = 7;

    /// <summary>The rows that the QR's reflector keeps beside the sketch.</summary>
    private const int ReflectorRows = 192;

    /// <summary>Nodes send a large sum in ranges. About so much of it is on its way at once.</summary>
    private const long TransitBytes = 16 << 20;

    private readonly PlannedRounds _rounds = new(plan);

    private int RealRows => plan.M * (int)plan.Matrix.Field;

    /// <summary>One m×m matrix.</summary>
    private long Square => Doubles((long)RealRows * plan.M);

    private bool IsDense => plan.Matrix.Kind == MatrixKind.Dense;

    private bool HasRidge => plan.Spec.Ridge > 0;

    public static JobMemory Of(WideMatrix a) => new(a.Plan, a.HasLocalBlocks ? a.Threads : 0);

    /// <summary>
    /// The large rounds of a job's first attempt, for their sizes alone: a broadcast is there, but is empty.
    /// </summary>
    public static List<(Round Round, long BroadcastLength)> LargeRounds(JobPlan plan, bool hasFactor)
    {
        PlannedRounds rounds = new(plan);
        return [.. hasFactor ? [] : rounds.OfFactoring(Strategy.Choose(plan)), .. rounds.OfApplying()];
    }

    /// <summary>The whole job, if its first attempt succeeds.</summary>
    /// <param name="hasFactor">Whether the process holds a factor that serves it.</param>
    /// <param name="holdsOutput">Whether its long output is gathered in this process's memory.</param>
    public long Peak(bool hasFactor, bool holdsOutput)
    {
        long applying = Applying() + (holdsOutput ? plan.LongOutput?.Bytes ?? 0 : 0);
        if (hasFactor)
            return applying;
        Strategy strategy = Strategy.Choose(plan);
        long factor = strategy.Route == Route.Iterative ? Square : (2 * Square) + KeptSquare(strategy.Route);
        return Math.Max(Factoring(strategy), factor + Packing() + applying);
    }

    /// <summary>One attempt, with the strategy's first sketch.</summary>
    public long Factoring(Strategy strategy)
    {
        SketchRound round = _rounds.Sketch(strategy.FirstSketchSize);
        long s = Doubles(round.PartialLength);
        long adjoint = Doubles((round.G.Size + (HasRidge ? plan.M : 0L)) * RealRows);
        long sketching = s + Pass(round);

        // Small partial results stay with their threads for the next round, as buffers for the nodes' answers do.
        long kept = s <= ScratchBuffer.KeptBytes || blockThreads == 0 ? Pass(round) : 0;
        long turning = s + adjoint + kept;
        long qr = adjoint + Square + Doubles((long)ReflectorRows * RealRows) + Packing() + kept;
        if (strategy.Route == Route.Iterative)
            return Max(sketching, turning, qr);

        // R, X and V.
        long inverting = (3 * Square) + KeptSquare(strategy.Route) + Packing() + kept;
        return Max(sketching, turning, qr, Gram(strategy.Route), inverting);
    }

    /// <summary>Step 3, with R.</summary>
    public long Gram(Route route)
    {
        (Round round, long broadcastLength) = _rounds.Gram(route);

        // The ridge needs R⁻¹ again after the round. Products keep the columns that they have packed.
        bool keepsInverse = route is Route.FourSteps or Route.Rough && (HasRidge || !IsDense);

        // An accurate square is collected in two limbs before it takes the form that is kept.
        long accurate = route == Route.AccurateSquaring ? (2 * Square) + KeptSquare(route) : 0;
        return Square + (keepsInverse ? Square : 0) + accurate + InRound(round, broadcastLength) + Packing();
    }

    /// <summary>Applying a factor that is there, in doubles.</summary>
    public long Applying()
    {
        long widestRound = 0;
        foreach ((Round round, long broadcastLength) in _rounds.OfApplying())
            widestRound = Math.Max(widestRound, InRound(round, broadcastLength));

        // K = P⁻*·V is the source of the broadcast. Only products keep it during the round.
        if (plan.Spec.Command == JobCommand.Leverage)
            return IsDense ? Math.Max(2 * Square, widestRound) : Square + widestRound;

        long realVectors = plan.Result is { } result ? result.Count * (long)result.Field : 0;
        bool hasCheckpoint = PassCosts.UpdatesPay(plan, (int)realVectors / (int)plan.Matrix.Field);
        long vectors = (VectorCopies + (hasCheckpoint ? CheckpointCopies : 0)) * Doubles(realVectors * plan.M);

        // A draft of the long output keeps a byte for each of its numbers.
        bool drafts = hasCheckpoint && blockThreads > 0 && plan.Spec.Options.Refinements != 0;
        long rests = drafts ? (plan.LongOutput?.Bytes ?? 0) / sizeof(double) : 0;
        return vectors + rests + widestRound + (plan.Spec.WantStatistics ? Statistics() : 0);
    }

    /// <summary>Refining K for leverages: K, its real basis and F in two limbs each, and the change.</summary>
    public long RefiningLeverages()
    {
        (Round round, long broadcastLength) = _rounds.WithEveryRow(ProductTerms.Adjoint | ProductTerms.Forward, 2);
        long matrices = (2 + (2 * (int)plan.Matrix.Field) + 2 + 1) * Square;
        return matrices + InRound(round, broadcastLength);
    }

    /// <summary>A·A* and its Cholesky factor L in so many digits, if L has no zeros.</summary>
    public long Multiprecision(int digits)
    {
        BigGramRound round = new(ColumnWeighting.Job, RealRows, digits);
        long gram = Doubles(round.PartialLength);

        // L is made in a square of numbers. Its rounding R and the identity Y stand beside it.
        long places = (long)RealRows * RealRows * BigFloat.OwnBytes;
        long l = BigTriangle.BytesFor(RealRows, digits);

        // Each entry of L also replaces what is left of its row, and the collector is slow to free the old number.
        long replaced = l / (int)plan.Matrix.Field;
        return gram + Math.Max(Pass(round), places + l + replaced + (2 * Square));
    }

    /// <summary>K = L⁻* in many digits, and the broadcast that is made of it.</summary>
    public long MultiprecisionLeverages(int digits)
    {
        BigProductRound round = new(ProductTerms.Adjoint, RealRows, RealRows, digits, LongOutput.Squares);
        long places = (long)RealRows * plan.M * BigFloat.OwnBytes;
        return places + BigTriangle.BytesFor(RealRows, digits) + InRound(round, round.HLength);
    }

    private static long Doubles(long count) => count * sizeof(double);

    private static long Max(params ReadOnlySpan<long> sizes)
    {
        long largest = 0;
        foreach (long size in sizes)
            largest = Math.Max(largest, size);
        return largest;
    }

    /// <summary>A·A* in two limbs, as a real matrix.</summary>
    private long KeptSquare(Route route) => route == Route.AccurateSquaring ? 2 * (int)plan.Matrix.Field * Square : 0;

    /// <summary>K, and the matrix that it is made from or K·K*. With a ridge that goes through a round.</summary>
    private long Statistics()
    {
        if (!HasRidge)
            return 2 * Square;
        (Round round, long broadcastLength) = _rounds.WithEveryRow(ProductTerms.Adjoint, limbs: 1);
        return (2 * Square) + InRound(round, broadcastLength);
    }

    /// <summary>What a round sends, what it gets back, and what it works in.</summary>
    private long InRound(Round round, long broadcastLength)
    {
        long sent = round is ProductRound product ? product.HLength : broadcastLength;
        return Doubles(sent + round.PartialLength) + Pass(round);
    }

    private long Pass(Round round)
    {
        if (blockThreads == 0)
            return Math.Min(Doubles(round.PartialLength), TransitBytes);
        MatrixShape wide = plan.Matrix with { Rows = plan.M, Columns = plan.N };
        return PassMemory.Bytes(round, wide, blockThreads);
    }

    /// <summary>The packed operands of products of m×m matrices, whose columns the threads share out.</summary>
    private long Packing()
    {
        int threads = Math.Min(plan.Spec.Options.ThreadCount, 1 + (plan.M / Triangular.Strip));
        long lines = BlockSizes.Rows + Math.Min(BlockSizes.Columns, plan.M / threads);
        return threads * Doubles(lines * Math.Min(RealRows, BlockSizes.Depth));
    }
}
