using System.Numerics;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>A user's operator as columns of A. It cannot be cut, and it is applied by one thread at a time.</summary>
internal abstract class OperatorData(int rows, int columns, Field field, bool isTransposed) : MatrixData([])
{
    private readonly Field _field = field;

    public override MatrixShape Shape => new(rows, columns, _field, MatrixKind.Operator, columns);

    /// <summary>Whether this is the transpose, not conjugated, of the user's operator.</summary>
    protected bool IsTransposed { get; } = isTransposed;

    /// <summary>
    /// Applies the real matrix that has the real and imaginary parts of each row in turn, or its transpose.
    /// </summary>
    public abstract void Apply(
        bool transposed, ReadOnlySpan<double> x, Span<double> result, ScratchBuffer work, CancellationToken stop);

    public override DenseView ToDense() => throw new InvalidInputException("an operator can only stand for the matrix");
}

internal sealed class OperatorData<T>(Lazy<ILinearOperator<T>> source, int rows, int columns, bool isTransposed = false)
    : OperatorData(rows, columns, (Field)Scalar.Components<T>(), isTransposed)
    where T : unmanaged
{
    public override MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((start, count), (0, Shape.Along(axis)));
        return axis == Axis.Columns ? this : new OperatorData<T>(source, (int)Columns, (int)Rows, !IsTransposed);
    }

    public override void Apply(
        bool transposed, ReadOnlySpan<double> x, Span<double> result, ScratchBuffer work, CancellationToken stop)
    {
        if (!Scalar.IsComplex<T>())
        {
            Call(adjoint: transposed, x, result, stop);
            return;
        }

        // The long side is real here, but the user's operator wants both sides complex.
        LongArray<double> buffer = work.Take<double>(2 * (Rows + Columns));
        Span<double> longSide = buffer.Span(0, 2 * (int)Columns);
        Span<double> shortSide = buffer.Slice(2 * Columns).Span();
        Span<Complex> longNumbers = MemoryMarshal.Cast<double, Complex>(longSide);
        if (transposed)
        {
            CopyShort(x, shortSide);
            Call(adjoint: true, shortSide, longSide, stop);
            for (int j = 0; j < result.Length; j++)
                result[j] = longNumbers[j].Real;
        }
        else
        {
            for (int j = 0; j < x.Length; j++)
                longNumbers[j] = x[j];
            Call(adjoint: false, longSide, shortSide, stop);
            CopyShort(shortSide, result);
        }
    }

    /// <summary>Conjugates if this is the transpose of the user's operator: the conjugate of its adjoint.</summary>
    private void CopyShort(ReadOnlySpan<double> from, Span<double> to)
    {
        for (int i = 0; i < from.Length; i++)
            to[i] = IsTransposed && i % 2 == 1 ? -from[i] : from[i];
    }

    private void Call(bool adjoint, ReadOnlySpan<double> x, Span<double> result, CancellationToken stop)
    {
        ReadOnlySpan<T> input = MemoryMarshal.Cast<double, T>(x);
        Span<T> output = MemoryMarshal.Cast<double, T>(result);
        using (CancellableLock.Enter(source, stop))
        {
            if (adjoint != IsTransposed)
                source.Value.ApplyAdjoint(input, output);
            else
                source.Value.Apply(input, output);
        }
    }
}
