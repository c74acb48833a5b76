using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The fixed header of a factor file. Its fields lie in the file in this order.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct FactorHeader(Factor factor, Fingerprint fingerprint)
{
    public readonly long M = factor.P.M;
    public readonly long Rank = factor.Rank;
    public readonly long ZeroRows = factor.P.ZeroRows;
    private readonly long _field = (long)factor.P.R.Field;
    private readonly long _hasY = factor.Y is null ? 0 : 1;
    private readonly long _isBare = factor.IsBare ? 1 : 0;
    private readonly long _sketch = (long)factor.Options.Sketch;
    private readonly long _sketchSize = factor.Options.SketchSize ?? 0;
    private readonly long _seed = factor.Options.Seed;
    private readonly Fingerprint _fingerprint = fingerprint;
    private readonly Extremes _equilibrated = factor.Equilibrated;
    private readonly Extremes _original = factor.Original;
    private readonly double _preconditionedCondition = factor.PreconditionedCondition;
    private readonly double _contraction = factor.Contraction;
    private readonly double _rankTolerance = factor.Options.RankTolerance ?? double.NaN;

    public Field Field => (Field)_field;

    public bool HasY => _hasY != 0;

    public bool IsSound =>
        M is >= 1 and <= MatrixShape.MaxShortSide
        && Rank >= 0 && Rank <= M
        && ZeroRows >= 0 && ZeroRows <= M - Rank
        && Enum.IsDefined(Field)
        && Enum.IsDefined((SketchKind)_sketch);

    public Factor ToFactor(Preconditioner p, InverseGram? y) => new()
    {
        P = p,
        Y = y,
        IsBare = _isBare != 0,
        Options = new()
        {
            Sketch = (SketchKind)_sketch,
            SketchSize = (int)_sketchSize,
            Seed = _seed,
            RankTolerance = double.IsNaN(_rankTolerance) ? null : _rankTolerance,
        },
        Fingerprint = _fingerprint,
        Equilibrated = _equilibrated,
        Original = _original,
        PreconditionedCondition = _preconditionedCondition,
        Contraction = _contraction,
    };
}
