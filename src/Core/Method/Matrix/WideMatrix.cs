using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The m×n matrix A as one job sees it: its column blocks, wherever they are, and what the job attaches to either
/// side. The method reaches it by rounds alone.
/// </summary>
internal sealed class WideMatrix
{
    /// <summary>A multiplier of 2^±this is still a normal double.</summary>
    public const int LargestExponent = 1000;

    private readonly IColumnBlocks _blocks;

    /// <summary>Checks the scale or the weights. Long ones are with the blocks, and take a round.</summary>
    public WideMatrix(JobPlan plan, IColumnBlocks blocks, DenseView? shortScaling, JobMonitor monitor)
    {
        Plan = plan;
        _blocks = blocks;
        Monitor = monitor;
        LongSumRounding = LongSums.Rounding(plan);
        if (plan.LongScaling is { } scaling)
        {
            LongScaling = new(scaling.Role == Role.Scale ? ScalingMode.Scale : ScalingMode.Weights, 0);
            Inspection found = Inspect(matrix: false, vectors: false);
            LongScaling = LongScaling with { Exponent = EvenExponentToOne(found.LargestScaling) };
            ScalingSpread = Math.Clamp(found.LargestScaling * found.LargestInverseScaling, 1, double.MaxValue);
        }

        ShortSide = new(plan, shortScaling, LongScaling.Exponent);
    }

    public JobPlan Plan { get; }

    public JobMonitor Monitor { get; }

    public MemoryAccount Memory { get; init; } = new(MemoryRoom.OfProcess);

    /// <summary>The matrices of one attempt at factoring that do not outlive it.</summary>
    public Temporaries Temporaries { get; } = new();

    /// <summary>Whether its rounds run in this process.</summary>
    public bool HasLocalBlocks => _blocks is LocalBlocks;

    /// <summary>Whether a pass may leave a draft in the long output, for a later one to finish.</summary>
    public bool HasRoomForDraft => _blocks is LocalBlocks { HasRoomForDraft: true };

    public ShortSide ShortSide { get; }

    public LongScaling LongScaling { get; }

    /// <summary>The largest entry of the long scaling over the smallest that is not 0.</summary>
    public double ScalingSpread { get; } = 1;

    /// <summary>See <see cref="LongSums"/>.</summary>
    public double LongSumRounding { get; }

    public int M => Plan.M;

    public long N => Plan.N;

    /// <summary>Doubles in one entry of A.</summary>
    public int Components => (int)Plan.Matrix.Field;

    /// <summary>The rows of A, with a complex one counted twice.</summary>
    public int RealRows => M * Components;

    public int Threads => Plan.Spec.Options.ThreadCount;

    /// <summary>Whether a round has written the long output since this was last cleared.</summary>
    public bool HasWrittenOutput { get; set; }

    /// <summary>The result of the job's first pass, A·b, if that has ridden on another and is yet to be used.</summary>
    public LongArray<double>? FirstProduct { get; set; }

    public void Run(Round round, LongArray<double> total, bool isBare = false)
    {
        round.Scaling = isBare ? default : LongScaling;
        HasWrittenOutput |= round.WritesOutput && !(round is ProductRound product && product.Has(ProductTerms.Draft));
        _blocks.Run(round, total, Monitor.RoundProgress, Monitor.Cancellation);
    }

    public LongArray<double> Run(Round round, Temporaries? into = null)
    {
        long length = round.PartialLength;
        LongArray<double> total = into?.Allocate<double>(length) ?? LongArray.Allocate<double>(length);
        Run(round, total);
        return total;
    }

    /// <summary>Throws for the first unusable value in the long scaling and in the inputs named.</summary>
    public Inspection Inspect(bool matrix, bool vectors)
    {
        Inspection found = new(Run(new InspectRound(matrix, vectors, Plan.LongVectors?.Count ?? 0)));
        BadValues.Refuse(found, Plan);
        return found;
    }

    /// <summary>
    /// The power of two that brings a number near 1. It is even, so that a weight's root scales exactly.
    /// </summary>
    private static int EvenExponentToOne(double number) =>
        number == 0 ? 0 : Math.Clamp(-Math.ILogB(number), -LargestExponent, LargestExponent) & ~1;
}
