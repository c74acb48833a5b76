using MessagePack;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// A <see cref="Round"/> on the wire, without its operand and its broadcast. It is a copy that never changes, since
/// the job uses its round again while a late message may still be on its way.
/// </summary>
internal abstract record RoundHead
{
    public static RoundHead Of(Round round) => round switch
    {
        InspectRound inspect => new Inspect(inspect.ReadsMatrix, inspect.ReadsVectors, inspect.VectorCount),
        FingerprintRound => new Fingerprint(),
        SketchRound { G: var g } sketch => new Sketch(g.Kind, g.Size, g.Random.Key, sketch.Layout, g.Stride),
        GramRound gram => new Gram(gram.Field, gram.Rider is { } rider ? (Product)Of(rider) : null, gram.IsRough),
        ProductRound product => new Product(product.Terms, product.Limbs, product.Layout, product.Output),
        LeverageRound => new Leverage(),
        RemainderRound remainder => new Remainder(remainder.Layout),
        RowSizeRound sizes => new RowSizes(sizes.Weighting, sizes.Rows),
        BigGramRound big => new BigGram(big.Weighting, big.RealRows, big.Digits),
        BigProductRound big =>
            new BigProduct(big.Terms, big.RealRows, big.Vectors, big.Digits, big.Output, big.Perturbation),
        _ => throw new ArgumentException($"No message carries a {round.GetType().Name}.", nameof(round)),
    };

    /// <summary>What the timeline calls it.</summary>
    public string Name() => GetType().Name.ToLowerInvariant();

    public abstract Round ToRound();

    [MessagePackObject]
    public sealed record Inspect(
        [property: Key(0)] bool ReadsMatrix,
        [property: Key(1)] bool ReadsVectors,
        [property: Key(2)] int VectorCount) : RoundHead
    {
        public override Round ToRound() => new InspectRound(ReadsMatrix, ReadsVectors, VectorCount);
    }

    [MessagePackObject]
    public sealed record Fingerprint : RoundHead
    {
        public override Round ToRound() => new FingerprintRound();
    }

    [MessagePackObject]
    public sealed record Sketch(
        [property: Key(0)] SketchKind? Kind,
        [property: Key(1)] int Size,
        [property: Key(2)] ulong RandomKey,
        [property: Key(3)] GroupLayout Layout,
        [property: Key(4)] int Stride) : RoundHead
    {
        public override Round ToRound() => new SketchRound(new(Kind, Size, new(RandomKey), Stride), Layout);
    }

    [MessagePackObject]
    public sealed record Gram(
        [property: Key(0)] Field Field,
        [property: Key(1)] Product? Rider,
        [property: Key(2)] bool IsRough) : RoundHead
    {
        public override Round ToRound() => new GramRound(Field, (ProductRound?)Rider?.ToRound()) { IsRough = IsRough };
    }

    [MessagePackObject]
    public sealed record Product(
        [property: Key(0)] ProductTerms Terms,
        [property: Key(1)] int Limbs,
        [property: Key(2)] GroupLayout Layout,
        [property: Key(3)] LongOutput Output) : RoundHead
    {
        public override Round ToRound() =>
            new ProductRound { Terms = Terms, Limbs = Limbs, Layout = Layout, Output = Output };
    }

    [MessagePackObject]
    public sealed record Leverage : RoundHead
    {
        public override Round ToRound() => new LeverageRound();
    }

    [MessagePackObject]
    public sealed record Remainder([property: Key(0)] GroupLayout Layout) : RoundHead
    {
        public override Round ToRound() => new RemainderRound(Layout);
    }

    [MessagePackObject]
    public sealed record RowSizes(
        [property: Key(0)] ColumnWeighting Weighting,
        [property: Key(1)] int Rows) : RoundHead
    {
        public override Round ToRound() => new RowSizeRound(Weighting, Rows);
    }

    [MessagePackObject]
    public sealed record BigGram(
        [property: Key(0)] ColumnWeighting Weighting,
        [property: Key(1)] int RealRows,
        [property: Key(2)] int Digits) : RoundHead
    {
        public override Round ToRound() => new BigGramRound(Weighting, RealRows, Digits);
    }

    [MessagePackObject]
    public sealed record BigProduct(
        [property: Key(0)] ProductTerms Terms,
        [property: Key(1)] int RealRows,
        [property: Key(2)] int Vectors,
        [property: Key(3)] int Digits,
        [property: Key(4)] LongOutput Output,
        [property: Key(5)] int Perturbation) : RoundHead
    {
        public override Round ToRound() =>
            new BigProductRound(Terms, RealRows, Vectors, Digits, Output) { Perturbation = Perturbation };
    }
}
