using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Every job is a case of one equation: find h such that r = b − A*·h satisfies A·r − λ·h = offset. The paper's case
/// has no ridge λ and no offset. What the left side has too much is the defect c, which at h = 0 is the paper's A·b.
/// </summary>
/// <param name="a">The matrix.</param>
/// <param name="p">Its preconditioner, whose equilibrated units h and c are in.</param>
/// <param name="count">The vectors that are solved for together.</param>
/// <param name="start">The terms of r at the start: b, or A*·h for an h that is not zero, or none.</param>
internal sealed class Equation(WideMatrix a, Preconditioner p, int count, ProductTerms start)
{
    public const ProductTerms Measured = ProductTerms.Forward | ProductTerms.Norms;

    private readonly MatrixView<double> _defect = MatrixView.Allocate<double>(a.RealRows, count);
    private bool _isImageInResidual;
    private PassKind _draftKind;

    /// <summary>The defect at h = 0 in double-double, where there is a square.</summary>
    private ShortVectors? _startingDefect;

    public WideMatrix A => a;

    public int Count => count;

    public Products Products { get; } = new(a, p.Exponents, count);

    public ShortVectors H { get; } = new(a.RealRows, count);

    public ShortVectors? Offsets { get; set; }

    /// <summary>The factor's, if it has one. The first pass is then an accurate one.</summary>
    public AccurateSquare? Square { get; init; }

    /// <summary>Whether a pass has found r at some h other than 0.</summary>
    public bool HasHadAccuratePass { get; private set; }

    /// <summary>Once a pass has done better, there is no way back to the square.</summary>
    public bool CanUseSquare => Square is not null && !HasHadAccuratePass;

    /// <summary>Null where a plain pass would take as long as an accurate one.</summary>
    public Checkpoint? Checkpoint { get; } = PassCosts.UpdatesPay(a.Plan, count) ? new(a, p, count) : null;

    /// <summary>Whether the long result for the checkpoint's h is a draft, for an update to finish.</summary>
    public bool HasDraft { get; private set; }

    /// <summary>False if r starts as zero, which needs no pass over A.</summary>
    public bool HasFirstPass => start != ProductTerms.None;

    public void Reset()
    {
        H.Clear();
        HasHadAccuratePass = false;
        HasDraft = false;
        _isImageInResidual = false;
    }

    /// <summary>It stands apart so that step 1 can look at ‖b‖ and rescale.</summary>
    public void RunFirstPass()
    {
        PassKind kind = Square is null ? PassKind.Plain : PassKind.Biased;
        Products.RunResidual(start | Measured | kind.Terms(), H, kind.Limbs());
    }

    /// <summary>‖r‖ at the start, until the next pass.</summary>
    public double FirstNorm(int vector) => HasFirstPass ? Products.Totals.ResidualNorm(vector) : 0;

    /// <summary>The defect at the start, after the first pass if there is one.</summary>
    public MatrixView<double> FirstDefect()
    {
        if (Square is not null)
            KeepStartingDefect();
        if (HasFirstPass)
        {
            Products.CollectDefect(H, Offsets, _defect);
            return _defect;
        }

        for (int v = 0; v < count; v++)
        {
            LongArray<double> column = _defect.Values.Slice(v * _defect.Stride);
            StridedCopy.Run(Offsets!.Column(v).Values, 1, column, 1, _defect.Rows, -1);
        }

        return _defect;
    }

    /// <summary>The defect at the current h, from one pass. That may write a draft of a long result.</summary>
    public MatrixView<double> Defect(PassKind kind, OutputRequest? draft)
    {
        if (kind == PassKind.Square)
        {
            Square!.Subtract(_startingDefect!, H, _defect, a.Threads);
            return _defect;
        }

        if (kind == PassKind.Update)
        {
            Checkpoint!.UpdateDefect(H, _defect);
            return _defect;
        }

        ProductTerms terms = start | ProductTerms.Adjoint | Measured | kind.Terms();
        if (draft is { } request && a.HasRoomForDraft)
            Products.RunResidual(terms | request.Terms | ProductTerms.Draft, H, kind.Limbs(), request.Output);
        else
            Products.RunResidual(terms, H, kind.Limbs());
        Products.CollectDefect(H, Offsets, _defect);
        Checkpoint?.Take(H, _defect);
        HasHadAccuratePass = true;
        HasDraft = draft is not null;
        _draftKind = kind;
        return _defect;
    }

    /// <summary>Brings the draft up to the current h, in place, with one plain product.</summary>
    public void FinishDraft(OutputRequest request)
    {
        // A result that replaces its input is drafted only now, so that it has the bits of one that does not.
        if (!a.HasRoomForDraft)
        {
            ProductTerms drafting = request.Terms | ProductTerms.Draft | _draftKind.Terms();
            Products.RunResidual(drafting, Checkpoint!.H, _draftKind.Limbs(), request.Output);
        }

        for (int v = 0; v < Products.LoadMultipliers.Length; v++)
            Products.LoadMultipliers[v] = 1 / Products.StoreMultipliers[v];
        ProductTerms terms = request.Terms | ProductTerms.Vectors | ProductTerms.FromDraft;
        Products.RunResidual(terms, Checkpoint!.ChangeTo(H), limbs: 1, LongOutput.Residual);
        _isImageInResidual = request.Output == LongOutput.Image;
    }

    /// <summary>‖A*·h‖ after the last pass, unless that finished a draft of r.</summary>
    public double ImageNorm(int vector) =>
        _isImageInResidual ? Products.Totals.ResidualNorm(vector) : Products.Totals.ImageNorm(vector);

    private void KeepStartingDefect()
    {
        _startingDefect ??= new(a.RealRows, count);
        for (int v = 0; v < count; v++)
        {
            for (int i = 0; i < a.RealRows; i++)
            {
                DoubleDouble product = HasFirstPass ? Products.EquilibratedForward(i, v) : default;
                _startingDefect[i, v] = product - (Offsets?[i, v] ?? default);
            }
        }
    }
}

/// <summary>What a pass needs to write a long result, beside the multipliers.</summary>
internal readonly record struct OutputRequest(ProductTerms Terms, LongOutput Output);
