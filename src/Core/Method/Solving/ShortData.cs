using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>A job's short inputs and the places for its short results; null for what is long or absent.</summary>
internal readonly record struct ShortData(
    DenseView? Vectors,
    DenseView? Offset,
    DenseView? Result,
    DenseView? Residual);
