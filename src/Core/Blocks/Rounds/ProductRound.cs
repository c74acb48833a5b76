using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Which terms of r = b + A*·h and A·r a product has.</summary>
[Flags]
internal enum ProductTerms
{
    None = 0,

    /// <summary>The long vectors b.</summary>
    Vectors = 1,

    /// <summary>The long vectors and the long output are complex, and each counts as two real ones.</summary>
    SplitVectors = 2,

    /// <summary>A*·h.</summary>
    Adjoint = 4,

    /// <summary>A·r.</summary>
    Forward = 8,

    /// <summary>The squared norms of r and of A*·h.</summary>
    Norms = 16,

    /// <summary>
    /// Each entry of r is multiplied at random. Then A·r does not cancel, and shows the size of its terms.
    /// </summary>
    Scrambled = 32,

    /// <summary>With a perturbation Δ of A, the term Δ·r too.</summary>
    BothSides = 64,

    /// <summary>Dense groups in two limbs may take a <see cref="BiasedSum"/>.</summary>
    Biased = 128,

    /// <summary>The output is a draft, which a later round replaces.</summary>
    Draft = 256,

    /// <summary>b is the draft that stands in the output.</summary>
    FromDraft = 512,

    /// <summary>b is the rows of A, so that A·r is A·A*. Only its upper triangle need be right.</summary>
    FromRows = 1024,

    SampleOfTerms = Adjoint | Forward | Scrambled,
}

/// <summary>
/// Asks for r = b + A*·h and A·r in one pass, for real vectors. The operand has a multiplier for each vector as it is
/// read, one for each as it is written, for biased sums one for each row, and then h unless that is broadcast. The
/// partial result has A·r, then the norms. One instance serves round after round, so that a repeated call allocates
/// nothing.
/// </summary>
internal sealed class ProductRound : Round
{
    public ProductTerms Terms { get; set; }

    /// <summary>The precision of A·r.</summary>
    public int Limbs { get; set; }

    /// <summary>Of h and of A·r.</summary>
    public GroupLayout Layout { get; set; }

    public LongOutput Output { get; set; }

    /// <summary>The precision of h and r, which is never more than double-double.</summary>
    public int VectorLimbs => Math.Min(Limbs, 2);

    public long MultipliersLength => (2 * Layout.ListLength) + RowMultipliersLength;

    public long HLength => Has(ProductTerms.Adjoint) ? VectorLimbs * Layout.LimbLength : 0;

    public LongArray<double> LoadMultipliers => Operand.Slice(0, Layout.ListLength);

    public LongArray<double> StoreMultipliers => Operand.Slice(Layout.ListLength, Layout.ListLength);

    /// <summary>What equilibrates the real rows.</summary>
    public LongArray<double> RowMultipliers => Operand.Slice(2 * Layout.ListLength, RowMultipliersLength);

    public LongArray<double> H => Broadcast?.Values ?? Operand.Slice(MultipliersLength);

    public override long PartialLength => ForwardLength + Layout.NormsLength;

    public override bool WritesOutput => Output != LongOutput.None;

    private long RowMultipliersLength => Has(ProductTerms.Biased) ? VectorGroup.Pad(Layout.Rows) : 0;

    private long ForwardLength => Has(ProductTerms.Forward) ? Limbs * Layout.LimbLength : 0;

    /// <summary>Whether it has any of the terms.</summary>
    public bool Has(ProductTerms terms) => (Terms & terms) != 0;

    public LongArray<double> NormsIn(LongArray<double> result) => result.Slice(ForwardLength);

    public override void Merge(LongArray<double> total, LongArray<double> partial)
    {
        if (ForwardLength > 0)
            Add(total, partial, Layout.LimbLength, Limbs);
        Add(NormsIn(total), NormsIn(partial), Layout.NormsLength, limbs: 1);
    }
}
